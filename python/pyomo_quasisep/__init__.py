"""Importing this package registers the solver "quasisep" with Pyomo.

Pyomo's generic interface to AMPL solvers leaves the bounds in its results infinite, and GDPopt and MindtPy decide by them.
It also keeps `timelimit` to itself, calls every limit `maxIterations`, and hides why a solver failed. This one mends those.
"""

import math
import re
from typing import Any

from pyomo.common.config import In
from pyomo.common.errors import ApplicationError
from pyomo.core import maximize, minimize
from pyomo.opt import SolverFactory, TerminationCondition
from pyomo.solvers.plugins.solvers.ASL import ASL

__all__ = ["Quasisep", "allow_in_mindtpy"]

NAME = "quasisep"

# The codes of quasisep's .sol files, with a design and without one, for which Pyomo has a closer word than maxIterations.
_ENDINGS = {
    400: TerminationCondition.feasible,
    401: TerminationCondition.userInterrupt,
    471: TerminationCondition.userInterrupt,
    402: TerminationCondition.maxTimeLimit,
    472: TerminationCondition.maxTimeLimit,
    404: TerminationCondition.maxEvaluations,
    474: TerminationCondition.maxEvaluations,
    420: TerminationCondition.other,
    490: TerminationCondition.other,
}
_INFEASIBLE, _UNBOUNDED, _FAILURE = 200, 300, 500

# The first line of the message. The lines after it may hold the user's own names.
_SUMMARY = re.compile(r"[^;]*(?:; objective (?P<objective>[^;\s]+))?(?:; bound (?P<bound>[^;\s]+))?")


@SolverFactory.register(NAME, doc="The global solver quasisep")
class Quasisep(ASL):
    """Runs the executable `quasisep` from the PATH, or the one that `executable=` names."""

    def __init__(self, **kwds: Any) -> None:
        super().__init__(**(kwds | {"type": NAME}))
        self._metasolver = False
        self.options.solver = NAME
        self._maximizes = False

    def create_command_line(self, executable: str, problem_files: list[str]) -> Any:
        command = super().create_command_line(executable, problem_files)
        if self._timelimit is not None:
            # quasisep takes 0 for no limit, and Pyomo means none left.
            command.cmd.append(f"time_limit={max(self._timelimit, 1e-9)}")
        with open(problem_files[0], "rb") as problem:
            self._maximizes = any(line.startswith(b"O0 1") for line in problem)
        return command

    def _apply_solver(self) -> Any:
        outcome = super()._apply_solver()
        if outcome.rc:
            raise ApplicationError(outcome.log.strip() or f"{NAME} ended with the status {outcome.rc}")
        return outcome

    def _postsolve(self) -> Any:
        results = super()._postsolve()
        solver, code = results.solver, results.solver.id
        solver.message = solver.message.replace("\\x3a", ":")
        if code >= _FAILURE:
            # Not a RuntimeError, which GDPopt would take for an infeasible subproblem.
            raise ApplicationError(solver.message)
        solver.termination_condition = _ENDINGS.get(code, solver.termination_condition)

        best = math.inf if self._maximizes else -math.inf
        summary = _SUMMARY.match(solver.message)
        stated = {name: float(text) for name, text in summary.groupdict().items() if text} if summary else {}
        objective = best if code == _UNBOUNDED else stated.get("objective", -best)
        bound = -best if code == _INFEASIBLE else stated.get("bound", best)
        problem = results.problem
        problem.sense = maximize if self._maximizes else minimize
        problem.lower_bound, problem.upper_bound = (objective, bound) if self._maximizes else (bound, objective)
        return results


def allow_in_mindtpy() -> None:
    """Let MindtPy take "quasisep" as `nlp_solver` and as `mip_solver`. It otherwise accepts only names from its own lists."""
    for strategy in ("mindtpy", "mindtpy.oa", "mindtpy.goa", "mindtpy.ecp", "mindtpy.fp"):
        config = SolverFactory.get_class(strategy).CONFIG
        for role in ("nlp_solver", "mip_solver"):
            setting = config.get(role)
            setting.set_domain(In([*setting._domain._domain, NAME]))
