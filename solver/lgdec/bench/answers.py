"""What a run can claim about a case, and when two claims cannot both be true."""

from dataclasses import dataclass
from enum import StrEnum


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
    objective: int | None = None
    bounds: tuple[int, ...] = ()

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
        return any(other.objective > limit if maximising else other.objective < limit for limit in limits)

    def contradicts(self, other: "Answer", maximising: bool) -> bool:
        return self.excludes(other, maximising) or other.excludes(self, maximising)
