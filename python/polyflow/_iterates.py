"""Iterates as solvers hand them over."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ._labels import chosen_columns

TABLES = ("x", "slacks", "log10_slacks", "inequality_duals", "equation_duals")


def as_row(key: str, number: int, row: Any) -> Any:
    """A column of shape (n, 1) is a row, and a record of SciPy's callbacks stands for its `x`."""
    if isinstance(row, Mapping):
        if key != "x" or "x" not in row:
            fields = ", ".join(map(str, row))
            raise ValueError(f"{key}: row {number} is a record with the fields {fields}; take the numbers out of it")
        row = row["x"]
    shape = getattr(row, "shape", ())
    if sum(side > 1 for side in shape) > 1:
        raise ValueError(f"{key}: row {number} has the shape {shape}; flatten it in the order of the variables")
    return np.asarray(row).ravel() if len(shape) > 1 else row


def as_rows(key: str, rows: Any) -> Any:
    if not isinstance(rows, list | tuple) and getattr(rows, "ndim", 0) <= 2:
        return rows
    rows = [as_row(key, number, row) for number, row in enumerate(rows, 1)]
    if len(rows) > 2 and isinstance(rows[0], np.ndarray) and all(row is rows[0] for row in rows):
        raise ValueError(f"{key}: every row is the same array, which the solver changed in place; record a copy of it")
    return rows


def iterates_keys(keys: Mapping[str, Any], variables: Sequence[str], inequalities: int, equations: int) -> Any:
    """The keys of `[[iterates]]`, with a plain row for each point."""
    plain = {key: as_rows(key, value) if key in TABLES else value for key, value in keys.items()}
    return chosen_columns(plain, variables, inequalities, equations)
