"""Audit a method, or a user's table of limits."""
