"""Guesses at slices, roots and steps. Nothing here is trusted: a bad guess can cost time, never truth.

A proposer is handed copies, and the trusted code certifies or discards whatever comes back.
"""
