"""The engine's results, which cannot be pickled themselves."""

import hashlib
from collections.abc import Callable
from functools import cached_property
from typing import Any

from . import _native


class Results:
    """Another process runs the scenario again, if it needs more than the numbers that it was sent."""

    def __init__(self, compute: Callable[[], _native.Ran]) -> None:
        self._compute = compute
        self._digest: str | None = None

    @cached_property
    def ran(self) -> _native.Ran:
        ran = self._compute()
        if self._digest is not None and digest(ran) != self._digest:
            raise ValueError(
                "this run gives other results than when it was pickled; its files or polyflow have changed"
            )
        return ran

    def __getstate__(self) -> dict[str, Any]:
        return {"_compute": self._compute, "_digest": self._digest or digest(self.ran)}


def digest(ran: _native.Ran) -> str:
    return hashlib.sha256("".join(fields for _, fields, _ in ran.runs()).encode()).hexdigest()
