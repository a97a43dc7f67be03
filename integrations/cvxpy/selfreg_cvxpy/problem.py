"""From CVXPY's conic data, min cᵀx with b − A x in the cones, to a selfreg problem."""

from typing import Any

import cvxpy.settings as s
import numpy as np
import scipy.sparse as sp

from .binary import Document


def packing(order: int) -> sp.csc_array:
    """Takes a full matrix to the lower triangle of its symmetric part, row by row."""
    i, j = np.tril_indices(order)
    rows = np.tile(np.arange(i.size), 2)
    columns = np.concatenate([i * order + j, j * order + i])
    return sp.csc_array((np.full(rows.size, 0.5), (rows, columns)), shape=(i.size, order * order))


def document(data: dict[str, Any]) -> Document:
    dims = data["dims"]
    blocks = [("zero", dims.zero), ("nonnegative", dims.nonneg)]
    blocks += [("second-order", size) for size in dims.soc] + [("semidefinite", size) for size in dims.psd]
    A, b = -sp.coo_array(data[s.A]), np.array(data[s.B], dtype=float).ravel()

    # An inequality with an infinite side always holds, as 0 ≤ 1 does.
    vacuous = np.zeros(b.size, dtype=bool)
    inequalities = slice(dims.zero, dims.zero + dims.nonneg)
    vacuous[inequalities] = np.isposinf(b[inequalities])
    b[vacuous] = 1
    kept = ~vacuous[A.row] if vacuous.any() else slice(None)
    parts = [(A.row[kept], A.col[kept], A.data[kept])]

    # Bounds are further rows: with free variables, selfreg takes matrix inequalities as they stand.
    for sign, bounds in ((1.0, data[s.LOWER_BOUNDS]), (-1.0, data[s.UPPER_BOUNDS])):
        if bounds is not None:
            bounded = np.flatnonzero(sign * bounds != -np.inf)
            blocks.append(("nonnegative", bounded.size))
            parts.append((b.size + np.arange(bounded.size), bounded, np.full(bounded.size, sign)))
            b = np.concatenate([b, -sign * bounds[bounded]])

    rows, columns, values = (np.concatenate(part) for part in zip(*parts, strict=True))
    return {
        "format": "selfreg-problem",
        "version": 1,
        "constraints": [{"kind": kind, "size": int(size)} for kind, size in blocks if size > 0],
        "c": np.asarray(data[s.C], dtype=float),
        "constant": float(data[s.OFFSET]),
        "A": {"rows": rows, "columns": columns, "values": values},
        "b": b,
    }
