"""What a run can claim about a case, and when two claims cannot both be true."""

from dataclasses import dataclass
from enum import StrEnum
from math import isclose

# Floats this near count as equal: the customary tolerance of MIP solvers.
TOLERANCE = 1e-6


def exceeds(one: int | float, other: int | float) -> bool:
    is_exact = isinstance(one, int) and isinstance(other, int)
    return one > other and (is_exact or not isclose(one, other, rel_tol=TOLERANCE, abs_tol=TOLERANCE))


class Status(StrEnum):
    OPTIMAL = "optimal"
    SATISFIABLE = "satisfiable"  # a solution of a problem without an objective
    UNSATISFIABLE = "unsatisfiable"
    FEASIBLE = "feasible"  # a solution that was not proved optimal
    UNKNOWN = "unknown"
    ERROR = "error"

    @property
    def is_solved(self) -> bool:
        return self in (Status.OPTIMAL, Status.SATISFIABLE, Status.UNSATISFIABLE)

    @property
    def has_solution(self) -> bool:
        return self in (Status.OPTIMAL, Status.SATISFIABLE, Status.FEASIBLE)


@dataclass(frozen=True)
class Answer:
    status: Status = Status.UNKNOWN
    objective: int | float | None = None
    bounds: tuple[int | float, ...] = ()

    def __str__(self) -> str:
        objective = "" if self.objective is None else f" {self.objective}"
        return f"{self.status}{objective}" + "".join(f", bound {bound}" for bound in self.bounds)

    def excludes(self, other: "Answer", maximising: bool) -> bool:
        """Whether what this answer proves rules out the other's solution."""
        if self.status is Status.UNSATISFIABLE:
            return other.status.has_solution
        if other.objective is None:
            return False
        limits = list(self.bounds)
        if self.status is Status.OPTIMAL and self.objective is not None:
            limits.append(self.objective)
        sign = 1 if maximising else -1
        return any(exceeds(sign * other.objective, sign * limit) for limit in limits)

    def contradicts(self, other: "Answer", maximising: bool) -> bool:
        return self.excludes(other, maximising) or other.excludes(self, maximising)
