"""Finds the symmetries of a model, and lets search skip all but one of each set of symmetric solutions."""
