"""Every solver option, declared once. The command line, the .msc file and the reference come from here."""

from __future__ import annotations


class Option:
    """One flag of `fzn-lgdec`. Its kind is the type of its default; `choices` narrows a string."""

    def __init__(
        self,
        flag: str,
        name: str,
        default: bool | int | float | str,
        label: str,
        choices: tuple[str, ...] = (),
    ) -> None:
        self.flag = flag
        self.name = name
        self.default = default
        self.label = label
        self.choices = choices

    @property
    def is_standard(self) -> bool:
        """Whether MiniZinc defines the flag itself."""
        return not self.flag.startswith("--")


OPTIONS = (
    Option("-a", "all_solutions", False, "Print all solutions, or each improving one"),
    Option("-a-o", "all_optimal", False, "Print all optimal solutions"),
    Option("-i", "intermediate", False, "Print each improving solution"),
    Option(
        "-n", "solution_limit", -1, "Stop after this many solutions of a satisfaction problem (0: no limit)"
    ),
    Option("-f", "free_search", False, "Let the solver depart from the search annotation"),
    Option("-p", "processes", 1, "Search with this many processes"),
    Option("-r", "seed", 0, "Random seed"),
    Option("-s", "statistics", False, "Print statistics"),
    Option(
        "-t",
        "time_limit",
        0,
        "Time limit from the start of the process, in milliseconds or as 30s or 5m (0: none)",
    ),
    Option("-v", "verbose", False, "Log progress to standard error"),
    Option(
        "--decomposition",
        "decomposition",
        "lagrange",
        "How to use the split of the objective",
        ("off", "sums", "search", "lagrange"),
    ),
    Option("--sub-policy", "sub_policy", "adaptive", "When to solve a part again", ("adaptive", "paper")),
    Option("--auto-split", "auto_split", "on", "Find a split where the model gives none", ("on", "off")),
    Option(
        "--rel-gap",
        "relative_gap",
        0.0,
        "Stop once the bound is within this fraction of the objective (0.05 is 5%)",
    ),
    Option("--cores", "cores", "on", "Use core-guided search where it pays", ("on", "off")),
    Option("--presolve", "presolve", "on", "Simplify the model first", ("on", "off")),
    Option("--lp", "lp", "on", "Use a linear relaxation where it pays", ("on", "off")),
    Option("--symmetry", "symmetry", "on", "Find symmetries, and break them in proofs", ("on", "off")),
    Option("--abs-gap", "absolute_gap", 0.0, "Stop once the bound is within this distance of the objective"),
    Option(
        "--cluster", "cluster", "", "Run the further searches of -p on the Dask scheduler at this address"
    ),
    Option("--check", "check", False, "Verify each solution, explanation and nogood (slow)"),
)


class Settings:
    """A value for each of `OPTIONS`. Not a dataclass, since importing that module slows every start."""

    all_solutions: bool
    all_optimal: bool
    intermediate: bool
    solution_limit: int
    free_search: bool
    processes: int
    seed: int
    statistics: bool
    time_limit: int
    verbose: bool
    decomposition: str
    sub_policy: str
    auto_split: str
    cores: str
    presolve: str
    lp: str
    symmetry: str
    relative_gap: float
    absolute_gap: float
    cluster: str
    check: bool

    def __init__(self, **values: bool | int | float | str) -> None:
        for option in OPTIONS:
            value = values.pop(option.name, option.default)
            if option.choices and value not in option.choices:
                raise ValueError(f"{option.name} is one of {', '.join(option.choices)}, not {value!r}")
            setattr(self, option.name, value)
        for name in ("relative_gap", "absolute_gap"):
            if not getattr(self, name) >= 0:
                raise ValueError(f"{name.replace('_', ' ')} must be 0 or more, not {getattr(self, name)}")
        if values:
            raise TypeError(f"unknown setting: {', '.join(values)}")

    def changed(self, **values: bool | int | float | str) -> Settings:
        return Settings(**vars(self) | values)

    def lists_solutions(self, goal: str) -> bool:
        """Whether several solutions are wanted for their own sake, so that none may be lost."""
        return goal == "satisfy" and self.wanted_solutions != 1

    @property
    def wanted_solutions(self) -> int:
        """Of a satisfaction problem; 0 for all."""
        return self.solution_limit if self.solution_limit >= 0 else int(not self.all_solutions)
