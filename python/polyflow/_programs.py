"""A linear program as SciPy's users bring it: with `bounds`, infinite sides, or in single precision."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ._labels import as_array, is_sparse

# A sum of rounded data is right to so many of its rounding errors.
ERRORS = 8
# The most entries of equations whose dependence is looked for.
MOST_ENTRIES = 4_000_000


def as_scenario(polytope: Mapping[str, Any]) -> tuple[dict[str, Any], list[str]]:
    """The keys of its `[polytope]`, and warnings. Whatever is odd is left for the engine's checks."""
    keys = dict(polytope)
    if keys.get("bounds") is not None:
        keys["bounds"] = pairs(keys["bounds"])
    warnings = drop_infinite_sides(keys)
    reconcile_equations(keys)
    return keys, warnings


def pairs(bounds: Any) -> Any:
    if hasattr(bounds, "lb") and hasattr(bounds, "ub"):
        bounds = np.column_stack(np.broadcast_arrays(bounds.lb, bounds.ub))
    rows = np.asarray(as_array(bounds), dtype=object)
    if rows.shape[-1:] != (2,) or rows.ndim > 2:
        raise ValueError("bounds: expected a pair (lower, upper), or one for each variable")
    return [[-np.inf if low is None else low, np.inf if high is None else high] for low, high in np.atleast_2d(rows)]


def numbers(value: Any) -> Any:
    """An array or sparse matrix of real numbers, or else `None`."""
    if isinstance(value, np.ma.MaskedArray):
        return None
    try:
        array = value if is_sparse(value) else np.asarray(as_array(value))
    except ValueError:
        return None
    return array if array.dtype.kind in "biuf" and array.ndim else None


def drop_infinite_sides(keys: dict[str, Any]) -> list[str]:
    """A row whose side is `inf` says nothing."""
    sides = numbers(keys.get("b_ub"))
    if sides is None or is_sparse(sides) or not np.isposinf(sides).any():
        return []
    rows, kept = numbers(keys.get("a_ub")), np.flatnonzero(~np.isposinf(sides.ravel()))
    if rows is None or rows.ndim != 2 or rows.shape[0] != sides.size:
        return []
    keys["a_ub"], keys["b_ub"] = (rows.tocsr() if is_sparse(rows) else rows)[kept], sides.ravel()[kept]
    if (weights := numbers(keys.get("weights"))) is not None and weights.size >= sides.size:
        keys["weights"] = np.concatenate([weights.ravel()[kept], weights.ravel()[sides.size :]])
    dropped = np.flatnonzero(np.isposinf(sides.ravel())).tolist()
    return [f"b_ub is inf at the indices {dropped!s:.60}, so those rows are left out, and have no number"]


def precision(array: Any) -> float:
    return float(np.finfo(array.dtype if array.dtype.kind == "f" else np.float64).eps)


def reconcile_equations(keys: dict[str, Any]) -> None:
    """An equation that follows from earlier ones to the precision of its arrays is made to follow exactly."""
    given, given_sides = numbers(keys.get("a_eq")), numbers(keys.get("b_eq"))
    if given is None or given_sides is None or is_sparse(given_sides) or given.ndim != 2:
        return
    error = ERRORS * max(precision(given), precision(given_sides))
    if error < 1e-10 or given.shape[0] != given_sides.size or not 0 < np.prod(given.shape) <= MOST_ENTRIES:
        return
    rows, sides = (np.array(each, dtype=np.float64) for each in (densely(given), given_sides.ravel()))
    if not (np.isfinite(rows).all() and np.isfinite(sides).all()):
        return
    scaled = rows / np.maximum(np.abs(rows).max(axis=0), np.finfo(np.float64).tiny)
    lengths, row_error = np.linalg.norm(scaled, axis=1), max(ERRORS * precision(given), 1e-12)
    # An orthonormal basis of the rows so far, and each of its vectors as a combination of them.
    basis, combinations = np.empty_like(scaled), np.zeros((min(rows.shape), len(rows)))
    rank, is_kept = 0, np.ones(len(rows))
    for row, vector in enumerate(scaled):
        shares = basis[:rank] @ vector
        shares += basis[:rank] @ (vector - shares @ basis[:rank])
        rest, weights = vector - shares @ basis[:rank], shares @ combinations[:rank]
        miss, terms = np.linalg.norm(rest), lengths[row] + np.abs(weights) @ lengths
        if miss > row_error * terms:
            basis[rank], combinations[rank] = rest / miss, (np.eye(1, len(rows), row)[0] - weights) / miss
            rank += 1
        elif abs(sides[row] - weights @ sides) <= error * (abs(sides[row]) + np.abs(weights) @ np.abs(sides)):
            # It stays as `0 = 0`, so that the equations keep their numbers.
            is_kept[row] = 0
    if not is_kept.all():
        keys["a_eq"] = given.multiply(is_kept[:, None]).tocsr() if is_sparse(given) else rows * is_kept[:, None]
        keys["b_eq"] = sides * is_kept


def densely(matrix: Any) -> Any:
    return matrix.toarray() if is_sparse(matrix) else matrix
