"""Records: their format, their folder, and the summaries made from them."""
