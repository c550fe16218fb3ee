"""The files that a polytope is read from, so that another process finds the same ones."""

import hashlib
import os
from collections.abc import Mapping
from typing import Any

from ._labels import is_sparse

FILE_KEYS = ("file", "a_ub", "b_ub", "a_eq", "b_eq", "vertices", "supply", "demand", "costs")


def digest(path: str) -> str | None:
    """`None` unless it is a plain file that can be read."""
    if not (os.path.isfile(path) and os.access(path, os.R_OK)):
        return None
    contents = hashlib.sha256()
    with open(path, "rb") as file:
        while block := file.read(1 << 20):
            contents.update(block)
    return contents.hexdigest()


def pinned(keys: Mapping[str, Any], digests: dict[str, str | None]) -> dict[str, Any]:
    """The keys with absolute paths. Each file is entered in `digests`."""
    changed = dict(keys)
    for key in FILE_KEYS:
        if isinstance(value := keys.get(key), Mapping) and not is_sparse(value):
            changed[key] = pinned(value, digests)
        elif isinstance(value, str | os.PathLike):
            changed[key] = path = os.path.join(os.getcwd(), os.fsdecode(value))
            digests[path] = digest(path)
    return changed


def require_unchanged(digests: Mapping[str, str | None]) -> None:
    for path, known in digests.items():
        if digest(path) != known:
            raise ValueError(f"{path} has changed or gone since this Polytope read it, so it cannot be read again")
