"""Hand units to a Dask cluster through joblib. Workers send their files back, so no disk is shared."""

import logging
from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from joblib import parallel_config

from verify.errors import InputError, RunStoppedError
from verify.provenance import trusted_hash
from verify.records.manifest import Manifest, Unit
from verify.running.pool import Finished, dispatch

PATIENCE = 10  # seconds to wait for the scheduler, and then for a worker


class Cluster:
    def __init__(self, client: Any) -> None:
        self.client = client

    def size(self, seconds: float) -> int:
        """A worker process takes one unit at a time, however many threads it has."""
        return len(self.client.nthreads())

    def run(self, units: Sequence[Unit], manifest: Manifest, folder: Path, jobs: int) -> Iterator[Finished]:
        """Dask itself repeats the units of a worker that dies."""
        from distributed import KilledWorker

        try:
            with parallel_config("dask", client=self.client):
                yield from dispatch(units, manifest, None, -1)
        except (KilledWorker, CancelledError, OSError) as error:
            raise RunStoppedError(f"the cluster lost work ({type(error).__name__}); see its logs") from None


def _check_workers(client: Any, address: str) -> None:
    try:
        client.wait_for_workers(1, timeout=PATIENCE)
    except TimeoutError:
        raise InputError(f"the scheduler at {address} has no workers; start some with `dask worker`") from None
    try:
        same = set(client.run(trusted_hash).values()) == {trusted_hash()}
    except (ImportError, AttributeError):
        same = False
    if not same:
        raise InputError(f"a worker of {address} does not have this lcc-verify; install the same release on each")


@contextmanager
def connected(address: str) -> Iterator[Cluster]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask; install the extra with: pip install '.[cluster]'") from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)  # its tracebacks repeat what is reported here
    try:
        client = Client(address, timeout=PATIENCE, direct_to_workers=False)
    except (OSError, ValueError):
        raise InputError(f"cannot reach a Dask scheduler at {address!r}; give one such as tcp://HOST:8786") from None
    with client:
        _check_workers(client, address)
        yield Cluster(client)
