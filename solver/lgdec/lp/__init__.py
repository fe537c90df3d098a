"""The linear relaxation. Floats only suggest multipliers: what prunes is an integer sum of integer rows."""
