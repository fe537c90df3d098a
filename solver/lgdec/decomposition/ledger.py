"""0.1.0's name for `subsearches`, kept for programs that use it."""

from lgdec.decomposition.subsearches import MOST_SAMPLES
from lgdec.decomposition.subsearches import SubSearches as Ledger

__all__ = ["MOST_SAMPLES", "Ledger"]
