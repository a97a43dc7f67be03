"""The selfreg conic solver for CVXPY: ``problem.solve(solver=SELFREG())``."""

from .solver import SELFREG, certificate

__all__ = ["SELFREG", "certificate"]
