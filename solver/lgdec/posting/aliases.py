"""0.1.0's name for the domains of merged variables, kept for programs that use it. `Model` does the work."""

from lgdec.model.model import MODEST

__all__ = ["MODEST", "Aliases"]


class Aliases:
    def __init__(self, domains: list) -> None:
        self.domains = list(domains)
