"""The engine's results, which cannot be pickled themselves."""

import hashlib
from collections.abc import Callable
from functools import cache, cached_property
from typing import Any

from . import _files, _native
from ._messages import warn


class Results:
    """Another process runs the scenario again, if it needs more than the numbers that it was sent."""

    # That of the engine that pickled them. The first releases did not store it.
    _engine: str | None = None

    def __init__(self, compute: Callable[[], _native.Ran]) -> None:
        self._compute = compute
        self._digest: str | None = None

    @cached_property
    def ran(self) -> _native.Ran:
        ran = self._compute()
        if self._digest is not None and digest(ran) != self._digest:
            if self._engine == engine():
                raise ValueError("this run gives other results than when it was pickled; its files have changed")
            warn(["another build of polyflow pickled this run; a figure shows this build's results, which differ"])
        return ran

    def __getstate__(self) -> dict[str, Any]:
        if self._digest is None:
            return {"_compute": self._compute, "_digest": digest(self.ran), "_engine": engine()}
        return {"_compute": self._compute, "_digest": self._digest, "_engine": self._engine}


def digest(ran: _native.Ran) -> str:
    return hashlib.sha256("".join(fields for _, fields, _ in ran.runs()).encode()).hexdigest()


@cache
def engine() -> str | None:
    return _files.digest(_native.__file__)
