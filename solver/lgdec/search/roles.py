"""How one search of a portfolio differs from the others."""


class Role:
    def __init__(
        self,
        takes_annotated_turns: bool = True,
        is_mirrored: bool = False,
        is_bounding: bool = False,
        least_nearby: float = 0.04,
        least_local: float = 0.0,
        delay: int = 0,
    ) -> None:
        self.takes_annotated_turns = takes_annotated_turns  # in free search
        self.is_mirrored = is_mirrored  # walks the annotation's tree from the other end
        self.is_bounding = is_bounding  # aims well below the best solution, to raise the bound
        self.least_nearby = least_nearby  # the least share of the effort for neighbourhoods
        self.least_local = least_local  # and for local search
        self.delay = delay  # annealing and local search start this much effort later


USUAL = Role()
