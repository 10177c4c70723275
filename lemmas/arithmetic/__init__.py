"""Two arithmetics behind one interface: certified doubles (`doubles`) and Arb balls (`balls`)."""
