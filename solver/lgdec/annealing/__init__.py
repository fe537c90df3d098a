"""Simulated annealing over large neighbourhoods, in an engine of its own that has no bound on the cost."""
