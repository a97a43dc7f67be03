"""The solver as CVXPY sees it."""

from typing import Any

import cvxpy.settings as s
import numpy as np
from cvxpy import Problem
from cvxpy.constraints import PSD, SOC
from cvxpy.error import SolverError
from cvxpy.reductions.solution import Solution, failure_solution
from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver
from numpy.typing import NDArray

from .binary import Document
from .command import solve
from .problem import document, dual_values

STATUSES = {
    "optimal": s.OPTIMAL,
    "primal_infeasible": s.INFEASIBLE,
    "dual_infeasible": s.UNBOUNDED,
    "inaccurate": s.OPTIMAL_INACCURATE,
    "iteration_limit": s.USER_LIMIT,
    "time_limit": s.USER_LIMIT,
    "aborted": s.USER_LIMIT,
}
#: CVXPY calls an inaccurate point optimal, so one with a larger error than this is a failure.
ROUGHEST = 1e-4


class SELFREG(ConicSolver):
    """Solves linear, second-order and semidefinite problems with the ``selfreg`` on the PATH, or another command."""

    MIP_CAPABLE = False
    BOUNDED_VARIABLES = True
    SUPPORTED_CONSTRAINTS = [*ConicSolver.SUPPORTED_CONSTRAINTS, SOC, PSD]

    def __init__(self, command: str = "selfreg") -> None:
        super().__init__()
        self.command = command

    def name(self) -> str:
        return "SELFREG"

    def import_solver(self) -> None:
        """There is no module to import: the command is looked for at each solve."""

    def cite(self, data: dict[str, Any]) -> str:
        return "@misc{selfreg,\n  title = {selfreg: conic optimization by self-regular interior-point methods}\n}"

    def apply(self, problem: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        data, inverse_data = super().apply(problem)
        return {**data, s.OFFSET: inverse_data[s.OFFSET]}, inverse_data

    def solve_via_data(
        self,
        data: dict[str, Any],
        warm_start: bool,
        verbose: bool,
        solver_opts: dict[str, object],
        solver_cache: dict[str, Any] | None = None,
    ) -> Document:
        options = {name: value for name, value in solver_opts.items() if name != "use_quad_obj"}
        return solve(self.command, document(data), options, verbose)

    def invert(self, solution: Document, inverse_data: Any) -> Solution:
        status = STATUSES[solution["status"]]
        stats = {s.SOLVE_TIME: solution["seconds"], s.NUM_ITERS: solution["iterations"], s.EXTRA_STATS: solution}
        if status == s.UNBOUNDED:
            return failure_solution(status, stats)
        if status == s.OPTIMAL_INACCURATE and not worst_error(solution) <= ROUGHEST:
            raise SolverError(f"selfreg stopped at an error of {worst_error(solution):.1e}: {solution.get('advice')}")
        duals = dual_values(solution, inverse_data[self.EQ_CONSTR] + inverse_data[self.NEQ_CONSTR])
        if status == s.INFEASIBLE:
            return Solution(status, np.inf, {}, duals, stats)
        objective = np.nan if solution["objective"] is None else solution["objective"]
        values = {inverse_data[self.VAR_ID]: solution["solution"]["variables"][0]["value"]}
        return Solution(status, objective, values, duals, stats)


def worst_error(solution: Document) -> float:
    """The file has null for a number that is not finite, which NumPy reads as NaN."""
    return float(np.abs(np.array([*solution["dimacs"], solution.get("violation", 0)], dtype=float)).max())


def certificate(problem: Problem) -> dict[int, NDArray[Any]]:
    """The proof behind the last solve, by the ``id`` of each constraint if infeasible, or each variable if unbounded.

    The parameters must be as they were in the solve.
    """
    if problem.status not in s.INF_OR_UNB or problem.solver_stats.solver_name != SELFREG().name():
        raise ValueError("only a problem that selfreg found infeasible or unbounded has a certificate")
    _, chain, inverse_data = problem.get_problem_data(SELFREG())
    # The way back is linear, so a ray takes it as a point does.
    ray = chain.invert({**problem.solver_stats.extra_stats, "status": "optimal"}, inverse_data)
    if problem.status == s.INFEASIBLE:
        return {each.id: np.asarray(ray.dual_vars[each.id]) for each in problem.constraints if each.id in ray.dual_vars}
    return {each.id: np.asarray(ray.primal_vars[each.id]) for each in problem.variables()}
