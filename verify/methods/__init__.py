"""Interval methods and measures of their coverage and length, in Arb at the working precision."""
