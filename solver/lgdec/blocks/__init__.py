"""Lagrangian bounds from blocks that linear rows tie together, each solved on a decision diagram."""
