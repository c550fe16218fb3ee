"""Large arrays, which reach the engine as raw numbers and not as text."""

from typing import Any

import numpy as np

from ._iterates import TABLES
from ._labels import is_sparse

# The name that stands for it in the text, its numbers by rows, their width, and a sparse matrix's shape.
Raw = tuple[str, bytes, int, tuple[int, int] | None]

# The keys that take one, and how many axes it has.
AXES = {
    "polytope": {"a_ub": 2, "a_eq": 2, "b_ub": 1, "b_eq": 1, "costs": 2, "vertices": 2},
    "iterates": dict.fromkeys(TABLES, 2),
}
# Smaller ones are written out, where an error can point at them.
FEWEST = 200


def set_aside(table: str, key: str, value: Any, arrays: list[Raw]) -> Any:
    """The value, or its name once it is in `arrays`. Whatever is odd is left for the text's checks."""
    axes, shape = AXES.get(table, {}).get(key), None
    if axes is None or isinstance(value, np.ma.MaskedArray):
        return value
    if is_sparse(value) and key in ("a_ub", "a_eq") and axes == len(value.shape) == 2:
        entries, shape = value.tocoo(), value.shape
        array = np.column_stack([entries.row + 1.0, entries.col + 1.0, entries.data])
    elif hasattr(value, "__array__") or (isinstance(value, list) and all(type(row) is np.ndarray for row in value)):
        try:
            array = np.asarray(value)
        except ValueError:
            return value
    else:
        return value
    if array.size < FEWEST or array.ndim != axes or not np.can_cast(array.dtype, np.float64):
        return value
    if table == "polytope" and key != "costs" and not np.isfinite(array).all():
        return value
    name = f"<array {len(arrays)}>"
    arrays.append((name, array.astype(np.float64, copy=False).tobytes(), array.shape[-1], shape))
    return name


def dense(entries: bytes, shape: tuple[int, int]) -> np.ndarray[Any, Any]:
    """From the row, column and value of each entry."""
    rows, columns, values = np.frombuffer(entries).reshape(-1, 3).T
    matrix = np.zeros(shape)
    matrix[rows.astype(int), columns.astype(int)] = values
    return matrix


def sparse(entries: bytes, shape: tuple[int, int]) -> Any:
    from scipy.sparse import csr_array

    rows, columns, values = np.frombuffer(entries).reshape(-1, 3).T
    return csr_array((values, (rows.astype(int), columns.astype(int))), shape=shape)
