"""Between CVXPY's conic data, min cᵀx with b − A x in the cones, and selfreg's problems and solutions.

CVXPY has each matrix constraint in full, in Fortran order. Its shape is (n, n), or (*batch, n, n) for several matrices.
"""

from collections.abc import Iterator
from typing import Any

import cvxpy.settings as s
import numpy as np
import scipy.sparse as sp
from cvxpy.constraints import PSD
from cvxpy.reductions.solvers.utilities import extract_dual_value, get_dual_values
from numpy.typing import NDArray

from .binary import Document


def packing(shape: tuple[int, ...]) -> sp.csr_array:
    """Takes full matrices to the lower triangles of their symmetric parts, each row by row."""
    order = shape[-1]
    places = np.arange(np.prod(shape)).reshape((-1, order, order), order="F")
    i, j = np.tril_indices(order)
    columns = np.concatenate([places[:, i, j].ravel(), places[:, j, i].ravel()])
    length = columns.size // 2
    rows = np.tile(np.arange(length), 2)
    return sp.csr_array((np.full(rows.size, 0.5), (rows, columns)), shape=(length, places.size))


def cone_rows(data: dict[str, Any]) -> tuple[sp.csr_array, NDArray[np.float64]]:
    dims, b = data["dims"], np.array(data[s.B], dtype=float).ravel()
    # An inequality with an infinite side always holds, as 0 ≤ 1 does.
    vacuous = dims.zero + np.flatnonzero(np.isposinf(b[dims.zero : dims.zero + dims.nonneg]))
    kept = np.ones(dims.zero + dims.nonneg + sum(dims.soc))
    kept[vacuous] = b[vacuous] = 0
    matrices = [packing(each.shape) for each in data[s.PARAM_PROB].constraints if isinstance(each, PSD)]
    restate = sp.block_diag([sp.diags_array(kept), *matrices], format="csr")
    b = restate @ b
    b[vacuous] = 1
    return -restate @ data[s.A], b


def bound_rows(data: dict[str, Any]) -> Iterator[tuple[sp.csr_array, NDArray[np.float64]]]:
    """Bounds become rows, because with free variables selfreg takes matrix inequalities as they stand."""
    for sign, bounds in ((1.0, data[s.LOWER_BOUNDS]), (-1.0, data[s.UPPER_BOUNDS])):
        if bounds is not None:
            bounded = np.flatnonzero(sign * bounds != -np.inf)
            yield sign * sp.eye_array(bounds.size, format="csr")[bounded], -sign * bounds[bounded]


def document(data: dict[str, Any]) -> Document:
    dims = data["dims"]
    matrices, sides = zip(cone_rows(data), *bound_rows(data), strict=True)
    blocks = [("zero", dims.zero), ("nonnegative", dims.nonneg)]
    blocks += [("second-order", size) for size in dims.soc] + [("semidefinite", size) for size in dims.psd]
    blocks += [("nonnegative", side.size) for side in sides[1:]]
    A = sp.vstack(matrices).tocsc().tocoo()
    return {
        "format": "selfreg-problem",
        "version": 1,
        "constraints": [{"kind": kind, "size": int(size)} for kind, size in blocks if size > 0],
        "c": np.asarray(data[s.C], dtype=float),
        "constant": float(data[s.OFFSET]),
        "A": {"rows": A.row, "columns": A.col, "values": A.data},
        "b": np.concatenate(sides),
    }


def dual_values(solution: Document, constraints: list[Any]) -> dict[int, Any]:
    """The multipliers of CVXPY's conic constraints, by their ids."""

    def extract(duals: NDArray[np.float64], offset: int, constraint: Any) -> tuple[Any, int]:
        value, end = extract_dual_value(duals, offset, constraint)
        if isinstance(constraint, PSD):
            value = np.reshape(value, (-1, *constraint.shape[-2:])).reshape(constraint.shape, order="F")
        return value, end

    duals = np.concatenate([np.empty(0), *(block["dual"] for block in solution["solution"]["constraints"])])
    return dict(get_dual_values(duals, extract, constraints))
