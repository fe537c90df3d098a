"""Questions that take more than one search: several goals, all optima, unboundedness, and conflicts."""
