"""The labels of pandas and polars objects and of structured arrays.

They name the variables. Entries are taken by position, so labels must not contradict the order of other keys.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.lib.recfunctions import structured_to_unstructured

# The keys with a row for each of several things and a column for each variable, and those with one such vector.
OF_ROWS = ("a_ub", "a_eq", "vertices", "starts", "x")
OF_VARIABLES = ("maximize", "minimize", "start", "at", "to", "bounds")
# Those with an entry for each inequality.
OF_INEQUALITIES = ("weights", "inequality_duals", "slacks", "log10_slacks")

Labels = Sequence[Any] | None


def is_sparse(value: Any) -> bool:
    """The type is asked, since a pandas object has an attribute for each of its labels."""
    return hasattr(type(value), "tocoo")


def is_structured(value: Any) -> bool:
    return isinstance(value, np.ndarray | np.void) and value.dtype.names is not None


def as_array(value: Any) -> Any:
    """A structured array as a plain one. Anything else stays."""
    return structured_to_unstructured(np.asarray(value)) if is_structured(value) else value


def labels(value: Any, axis: str) -> list[Any] | None:
    """`axis` is `"index"` or `"columns"`."""
    if is_structured(value):
        return list(value.dtype.names) if axis == "columns" else None
    is_table = hasattr(type(value), "iloc") or (axis == "columns" and hasattr(type(value), "to_numpy"))
    return list(getattr(value, axis)) if is_table and hasattr(type(value), axis) else None


def labels_of_vector(value: Any) -> Labels:
    """Those of its entries, whether it is a series, one row or one column."""
    index, columns = labels(value, "index"), labels(value, "columns")
    is_row = index is None or (len(index) == 1 and columns is not None and (len(columns) > 1 or not are_names(index)))
    return columns if is_row else index


def labels_of_rows(value: Any) -> list[Sequence[Any]]:
    """Those of a table's columns, or of each vector in a list."""
    if isinstance(value, list | tuple):
        return [given for row in value if not isinstance(row, float | list) and (given := labels_of_vector(row))]
    return [given] if (given := labels(value, "columns") or labels(value, "index")) else []


def are_names(given: Sequence[Any]) -> bool:
    return all(isinstance(label, str) for label in given)


def require_order(key: str, given: Labels, source: str, wanted: Labels) -> None:
    """A label that both sides have must stand in the same place."""
    if given is None or wanted is None:
        return
    known = set(wanted)
    # Numbers are mostly the default index, which says nothing unless it has been shuffled. Bounds may add to the rows.
    are_related = not known.isdisjoint(given) if are_names(given) else known <= set(given)
    for label, other in zip(given, wanted, strict=False):
        if are_related and label != other:
            raise ValueError(
                f"{key} has `{label}` where {source} has `{other}`; put both in one order, as by `reindex`"
            )


def require_labels(
    keys: Mapping[str, Any], variables: Callable[[], Labels], inequalities: Callable[[], Labels] = lambda: None
) -> None:
    """Checks a table, and the tables in it. The names are asked for only if some value has labels."""
    for key, value in keys.items():
        source, wanted = ("inequalities", inequalities) if key in OF_INEQUALITIES else ("variables", variables)
        is_table = isinstance(value, list | tuple) or min(getattr(value, "shape", (1,))[:2] or [1]) > 1
        if key in OF_ROWS or (key in OF_INEQUALITIES and is_table):
            vectors = labels_of_rows(value)
        elif key in OF_VARIABLES + OF_INEQUALITIES:
            vectors = [given] if (given := labels_of_vector(value)) else []
        else:
            vectors = []
            for inner in value if isinstance(value, list | tuple) else [value]:
                if not isinstance(inner, Mapping):
                    break
                require_labels(inner, variables, inequalities)
        for vector in vectors:
            require_order(key, vector, "its first row", vectors[0])
            require_order(key, vector, f"the list of {source}", wanted())


def chosen_columns(
    keys: Mapping[str, Any], variables: Sequence[str], inequalities: int, equations: int = 0
) -> dict[str, Any]:
    """The keys of `[[iterates]]`, where a frame's names choose its columns, as a file's header does."""

    def numbered(stem: str, count: int) -> list[str]:
        return [f"{stem}{number + 1}" for number in range(count)]

    chosen = dict(keys)
    for key, names in {
        "x": list(variables),
        "slacks": numbered("slack", inequalities),
        "log10_slacks": numbered("log10_slack", inequalities),
        "inequality_duals": numbered("dual", inequalities),
        "equation_duals": numbered("equation_dual", equations),
    }.items():
        columns = labels(keys.get(key), "columns") or []
        names = [f"variable {name}" if f"variable {name}" in columns else name for name in names]
        recased = {str(column).lower(): column for column in columns if column not in names}
        names = [name if name in columns else recased.get(name.lower(), name) for name in names]
        if set(names) & set(columns):
            for missing in (name for name in names if name not in columns):
                raise ValueError(f"{key}: the frame has no column `{missing}`")
            chosen[key] = as_array(keys[key][names])
            if "iteration" in columns and "iteration" not in names:
                chosen.setdefault("iteration", [int(number) for number in keys[key]["iteration"]])
    return chosen


def with_variables(polytope: Mapping[str, Any], objective: Mapping[str, Any]) -> Mapping[str, Any]:
    """The keys of a `[polytope]`, with a table's columns as its `variables`, and its rows as `vertex_names`."""
    for matrix, axis, vector in [
        ("a_ub", "index", "b_ub"),
        ("a_eq", "index", "b_eq"),
        ("costs", "index", "supply"),
        ("costs", "columns", "demand"),
        ("vertices", "index", "vertex_names"),
    ]:
        require_order(vector, labels_of_vector(polytope.get(vector)), matrix, labels(polytope.get(matrix), axis))
    named = dict(polytope)
    if (index := labels(polytope.get("vertices"), "index")) and are_names(index) and named.get("vertex_names") is None:
        named["vertex_names"] = index
    columns = next((given for key in OF_ROWS for given in labels_of_rows(polytope.get(key))), None)
    if named.get("variables") is None and columns and are_names(columns) and len(set(columns)) == len(columns):
        named["variables"] = list(columns)
    keys, variables = {**polytope, **objective}, named.get("variables")
    require_labels(keys, lambda: columns, lambda: labels_of_inequalities(polytope))
    require_labels(keys, lambda: None if variables is None else list(variables))
    return named


def labels_of_inequalities(polytope: Mapping[str, Any]) -> Labels:
    return labels(polytope.get("a_ub"), "index") or labels_of_vector(polytope.get("b_ub"))


def names_of_inequalities(written: Sequence[str]) -> list[str]:
    """From `wood: x <= 4`, as the engine has it."""
    return [name.rsplit(": ", 1)[0] for name in written]
