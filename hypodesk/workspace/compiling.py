"""Whether numba is compiling. Each kind of model needs kernels of its own, made on first use."""

import math
import time
from typing import Any

_LULL_S = 1.0  # between two kernels of one compilation


class _Watch:
    """numba compiles under one lock, so only one thread at a time writes here."""

    depth = 0
    ended_s = -math.inf

    def on_start(self, event: Any) -> None:
        _Watch.depth += 1

    def on_end(self, event: Any) -> None:
        _Watch.depth, _Watch.ended_s = max(_Watch.depth - 1, 0), time.monotonic()


def is_compiling() -> bool:
    return _Watch.depth > 0 or time.monotonic() - _Watch.ended_s < _LULL_S


def watch_compiler() -> None:
    """From then on `is_compiling` knows of every compilation. It imports numba."""
    from numba.core import event

    class Listener(_Watch, event.Listener):
        pass

    event.register("numba:compile", Listener())
