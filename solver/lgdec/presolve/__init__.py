"""Rewrites the normal form into one that is quicker to solve, one rule a file."""
