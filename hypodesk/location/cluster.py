"""Sending chunks to the workers of a Dask cluster."""

import pickle
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from typing import Any, TypeVar

from hypodesk import __version__
from hypodesk.catalog.picks import PickTable
from hypodesk.messages import HypodeskError, Message
from hypodesk.pooling import in_order

Result = TypeVar("Result")

CONNECT_S = 10.0
WITHOUT_WORKERS_S = 60.0
_POLL_S = 1.0
# Room for workers that join later.
_LEAST_AHEAD = 16


@contextmanager
def connect(address: str) -> Iterator[Any]:
    """A client of the scheduler at `address`."""
    try:
        from distributed import Client
    except ImportError:
        raise HypodeskError(
            Message('--scheduler needs Dask. Install hypodesk with its extra "cluster".')
        ) from None
    try:
        client = Client(address, timeout=CONNECT_S, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise HypodeskError(
            Message(
                'No Dask scheduler answers at "{address}" ({error}).',
                address=address,
                error=str(error),
            )
        ) from None
    with client:
        yield client


def on_cluster(
    client: Any, work: Callable[[PickTable, Any], Result], parts: Iterable[PickTable], job: Any
) -> Iterator[Result]:
    """`work(part, job)` for each part, in order. What a lost worker held is computed again."""
    from distributed import KilledWorker

    try:
        # A task, not scattered data: the scheduler can make it again when its worker dies.
        shared = client.submit(pickle.loads, pickle.dumps(job), pure=False)

        def submit(part: PickTable) -> Any:
            return client.submit(_checked, __version__, work, part, shared, pure=False)

        ahead = max(_LEAST_AHEAD, 3 * sum(client.nthreads().values()))
        for future in in_order(submit, parts, ahead):
            yield _result(client, future)
    except (KilledWorker, CancelledError, OSError, ImportError) as error:
        raise HypodeskError(
            Message(
                "The cluster failed ({error}). Check that its scheduler is running, and that "
                "it and every worker have hypodesk {version}.",
                error=f"{type(error).__name__}: {error}",
                version=__version__,
            )
        ) from None


def _result(client: Any, future: Any) -> Any:
    last_seen_s = time.monotonic()
    while True:
        try:
            return future.result(timeout=_POLL_S)
        except TimeoutError:
            if future.status == "error":
                raise
        if client.status != "running":
            raise ConnectionError(client.status)
        if client.nthreads():
            last_seen_s = time.monotonic()
        elif time.monotonic() - last_seen_s > WITHOUT_WORKERS_S:
            raise HypodeskError(
                Message("The cluster has had no worker for {wait:g} s.", wait=WITHOUT_WORKERS_S)
            )


def _checked(
    version: str, work: Callable[[PickTable, Any], Result], part: PickTable, job: Any
) -> Result:
    if version != __version__:
        raise HypodeskError(
            Message(
                "A worker has hypodesk {theirs}, but this is {ours}. They must be the same.",
                theirs=__version__,
                ours=version,
            )
        )
    return work(part, job)
