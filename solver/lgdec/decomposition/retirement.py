"""0.1.0's place for these."""

from lgdec.search.retirement import defer_propagators, retire

__all__ = ["defer_propagators", "retire"]
