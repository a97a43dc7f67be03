"""The solver as CVXPY sees it."""

from typing import Any

import cvxpy.settings as s
import numpy as np
import scipy.sparse as sp
from cvxpy import Problem
from cvxpy.constraints import PSD, SOC
from cvxpy.error import SolverError
from cvxpy.reductions.solution import Solution, failure_solution
from cvxpy.reductions.solvers.conic_solvers.conic_solver import ConicSolver
from cvxpy.reductions.solvers.utilities import extract_dual_value, get_dual_values
from numpy.typing import NDArray

from .binary import Document
from .command import solve
from .problem import document, packing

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

    @staticmethod
    def psd_format_mat(constr: PSD) -> sp.csc_array:
        return packing(constr.expr.shape[0])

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
        if status in s.INF_OR_UNB:
            return failure_solution(status, stats)
        if status == s.OPTIMAL_INACCURATE and not worst_error(solution) <= ROUGHEST:
            raise SolverError(f"selfreg stopped at an error of {worst_error(solution):.1e}: {solution.get('advice')}")
        blocks = solution["solution"]
        duals = np.concatenate([np.empty(0), *(block["dual"] for block in blocks["constraints"])])
        constraints = inverse_data[self.EQ_CONSTR] + inverse_data[self.NEQ_CONSTR]
        return Solution(
            status,
            np.nan if solution["objective"] is None else solution["objective"],
            {inverse_data[self.VAR_ID]: blocks["variables"][0]["value"]},
            get_dual_values(duals, extract_dual_value, constraints),
            stats,
        )


def worst_error(solution: Document) -> float:
    """The file has null for a number that is not finite, which NumPy reads as NaN."""
    return float(np.abs(np.array([*solution["dimacs"], solution.get("violation", 0)], dtype=float)).max())


def certificate(problem: Problem) -> dict[int, NDArray[Any]]:
    """The proof behind the last solve, by the ``id`` of each constraint if infeasible, or each variable if unbounded.

    CVXPY itself keeps no values for such a problem. The parameters must be as they were in the solve.
    """
    if problem.status not in s.INF_OR_UNB or problem.solver_stats.solver_name != SELFREG().name():
        raise ValueError("only a problem that selfreg found infeasible or unbounded has a certificate")
    _, chain, inverse_data = problem.get_problem_data(SELFREG())
    # The way back is linear, so a ray takes it as a point does.
    ray = chain.invert({**problem.solver_stats.extra_stats, "status": "optimal"}, inverse_data)
    if problem.status == s.INFEASIBLE:
        return {each.id: np.asarray(ray.dual_vars[each.id]) for each in problem.constraints if each.id in ray.dual_vars}
    return {each.id: np.asarray(ray.primal_vars[each.id]) for each in problem.variables()}
