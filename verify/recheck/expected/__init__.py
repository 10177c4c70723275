"""What a run must hold: the claims, their routes for every n, and what a request calls for."""
