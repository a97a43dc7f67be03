"""CVXPY's own tests of a solver."""

from collections.abc import Callable

import cvxpy as cp
import pytest
from cvxpy.tests import solver_test_helpers as helpers

from selfreg_cvxpy import SELFREG

#: The first imports SDPA's multiple-precision solver, and the second reads the data of CVXPY's QP interface.
FOR_OTHER_SOLVERS = ("test_lp_7", "test_qp_bound_attr")


def cases(*groups: type, integer: bool = False) -> list[Callable[..., object]]:
    return [
        getattr(group, name)
        for group in groups
        for name in vars(group)
        if name.startswith("test_") and name.startswith("test_mi_") == integer and name not in FOR_OTHER_SOLVERS
    ]


CONIC = (helpers.StandardTestLPs, helpers.StandardTestQPs, helpers.StandardTestSOCPs, helpers.StandardTestSDPs)


@pytest.mark.parametrize("case", cases(*CONIC))
def test_solved(case: Callable[..., object]) -> None:
    case(solver=SELFREG())


@pytest.mark.skipif(not hasattr(helpers, "StandardTestInfeasibleProblems"), reason="CVXPY 1.8 keeps no certificate")
@pytest.mark.parametrize("name", ["test_lp_ineq_constraints", "test_lp_eq_constraints", "test_soc", "test_psd_cone"])
def test_infeasible(name: str) -> None:
    getattr(helpers.StandardTestInfeasibleProblems, name)(SELFREG())


def test_lp_7() -> None:
    case = helpers.lp_7()
    case.solve(SELFREG())
    case.verify_objective(places=4)


@pytest.mark.parametrize(
    "case",
    [
        *cases(*CONIC, integer=True),
        *cases(helpers.StandardTestECPs, helpers.StandardTestPCPs, helpers.StandardTestMixedCPs),
    ],
)
def test_refused(case: Callable[..., object]) -> None:
    with pytest.raises(cp.SolverError, match="cannot solve|no conic solvers exist|not support|not MIP-capable"):
        case(solver=SELFREG())
