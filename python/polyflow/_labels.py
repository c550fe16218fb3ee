"""The labels of pandas objects. They name the variables, and must not contradict the order of other keys."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

# The keys that hold rows, and not one vector.
OF_ROWS = ("a_ub", "a_eq", "vertices", "starts", "x", "slacks")


def is_sparse(value: Any) -> bool:
    """The type is asked, since a pandas object has an attribute for each of its labels."""
    return hasattr(type(value), "tocoo")


def labels(value: Any, axis: str) -> list[Any] | None:
    """`axis` is `"index"` or `"columns"`."""
    return list(getattr(value, axis)) if hasattr(type(value), "iloc") and hasattr(type(value), axis) else None


def labels_of_rows(value: Any) -> list[list[Any]]:
    """Those of each series in a list."""
    return [given for row in value if (given := labels(row, "index"))] if isinstance(value, list | tuple) else []


def are_names(given: Sequence[Any]) -> bool:
    return all(isinstance(label, str) for label in given)


def require_order(key: str, given: Sequence[Any] | None, source: str, wanted: Sequence[Any] | None) -> None:
    """Entries are taken by position, so a label that both sides have must stand in the same place."""
    if given is None or wanted is None:
        return
    known = set(wanted)
    # Numbers are mostly the default index, which says nothing unless it has been shuffled.
    are_related = not known.isdisjoint(given) if are_names(given) else known == set(given)
    for label, other in zip(given, wanted, strict=False):
        if are_related and label != other:
            raise ValueError(
                f"{key} has `{label}` where {source} has `{other}`; put both in one order, as by `reindex`"
            )


def require_variables(keys: Mapping[str, Any], variables: Sequence[Any] | None) -> None:
    """Checks the keys whose entries belong to the variables."""
    for key in ("a_ub", "a_eq", "vertices", "starts", "maximize", "minimize", "start", "at", "x", "slacks"):
        for row in (rows := labels_of_rows(keys.get(key))):
            require_order(key, row, "its first row", rows[0])
            require_order(key, row, "the list of variables", variables)
        given = labels(keys.get(key), "columns") or labels(keys.get(key), "index")
        is_column = key not in OF_ROWS and getattr(keys.get(key), "shape", ())[1:] == (1,)
        require_order(key, labels(keys[key], "index") if is_column else given, "the list of variables", variables)


def require_variables_in(tables: Mapping[str, Any], variables: Callable[[], Sequence[str]]) -> None:
    """The same for a scenario's tables. `variables` is called only if some value has labels."""
    for given in tables.values():
        for keys in given if isinstance(given, list | tuple) else [given]:
            if isinstance(keys, Mapping) and any(
                labels(each, "index") or labels_of_rows(each) for each in keys.values()
            ):
                require_variables(keys, variables())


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
            chosen[key] = keys[key][names]
            if "iteration" in columns and "iteration" not in names:
                chosen.setdefault("iteration", [int(number) for number in keys[key]["iteration"]])
    return chosen


def with_variables(polytope: Mapping[str, Any], objective: Mapping[str, Any]) -> Mapping[str, Any]:
    """The keys of a `[polytope]`, with a frame's columns as its `variables`."""
    require_order("demand", labels(polytope.get("demand"), "index"), "costs", labels(polytope.get("costs"), "columns"))
    for matrix, sides in (("a_ub", "b_ub"), ("a_eq", "b_eq"), ("costs", "supply")):
        require_order(sides, labels(polytope.get(sides), "index"), matrix, labels(polytope.get(matrix), "index"))
    index = labels(polytope.get("vertices"), "index")
    require_order("vertex_names", labels(polytope.get("vertex_names"), "index"), "vertices", index)
    if index and are_names(index) and polytope.get("vertex_names") is None:
        polytope = {**polytope, "vertex_names": index}
    matrices = [polytope.get(key) for key in ("a_ub", "a_eq", "vertices")]
    columns = next(filter(None, (labels(matrix, "columns") for matrix in matrices)), None)
    rows = [row for matrix in matrices for row in labels_of_rows(matrix)]
    require_variables({**polytope, **objective}, columns or next(iter(rows), None))
    variables = polytope.get("variables")
    if variables is None and columns and are_names(columns) and len(set(columns)) == len(columns):
        return {**polytope, "variables": columns}
    require_variables({**polytope, **objective}, None if variables is None else list(variables))
    return polytope


def labelled(tables: Mapping[str, Any]) -> Mapping[str, Any]:
    """A scenario's tables, with their labels checked and the variables named."""
    polytope, objective = tables.get("polytope"), tables.get("objective") or {}
    if isinstance(polytope, Mapping) and isinstance(objective, Mapping):
        return {**tables, "polytope": with_variables(polytope, objective)}
    return tables
