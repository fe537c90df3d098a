"""`lgdec explain`: which of a model's constraints leave it without a solution."""
