"""Hand units to a Dask cluster. Workers send their files back, so no disk is shared.

Dask's calls can block for ever on a silent peer, whatever timeout they are given. So each is made in a thread that
can be abandoned, and the caller keeps the time.
"""

import asyncio
import logging
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, Future, wait
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from verify.errors import InputError, RunStoppedError
from verify.provenance import trusted_hash
from verify.records.manifest import Manifest, Plan, Unit
from verify.running.local import Finished
from verify.running.units import work_on_cluster

PATIENCE = 10.0  # seconds to wait at the start for the scheduler, and then for a worker
GRACE = 30.0  # seconds that a cluster may then be silent, or have no worker
POLL = 1.0  # seconds without a result, after which the workers are counted
FAREWELL = 2.0  # seconds to spend on closing the connection

_NOISY = ("dask", "distributed", "tornado", "asyncio")

T = TypeVar("T")


def _begin(call: Callable[[], T]) -> Future[T]:
    """An executor will not do, since Python waits for its threads at exit."""
    outcome: Future[T] = Future()

    def make() -> None:
        try:
            outcome.set_result(call())
        except asyncio.CancelledError:  # not an Exception, so callers would miss it
            outcome.set_exception(CancelledError())
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=make, daemon=True).start()
    return outcome


def _brief(error: Exception) -> str:
    text = " ".join(str(error).split())[:120]
    return f"{type(error).__name__}: {text}" if text else type(error).__name__


class Cluster:
    def __init__(self, client: Any, address: str) -> None:
        self.client, self.address = client, address

    def size(self, seconds: float) -> int:
        """A worker process takes one unit at a time, however many threads it has."""
        with self._stopping_plainly():
            return self._count_workers()

    def run(self, units: Sequence[Unit], manifest: Manifest, folder: Path, jobs: int) -> Iterator[Finished]:
        """Dask itself repeats the units of a worker that dies."""
        results = self._results(units, manifest)
        with self._stopping_plainly():
            for _ in units:
                yield self._wait_for(_begin(partial(next, results)))

    def _results(self, units: Sequence[Unit], manifest: Manifest) -> Iterator[Finished]:
        """Units as they finish, started in the order given. This blocks for as long as the cluster does."""
        from distributed import as_completed

        manifest = replace(manifest, plan=Plan(manifest.plan.grids, ()))  # a worker needs no unit but its own
        futures = as_completed(loop=self.client.loop)
        for rank, unit in enumerate(units):
            futures.add(self.client.submit(partial(work_on_cluster, unit, manifest), pure=False, priority=-rank))
        for future in futures:
            yield future.result()
            future.release()

    def _count_workers(self) -> int:
        return len(_begin(self.client.nthreads).result(GRACE))

    def _wait_for(self, result: Future[Finished]) -> Finished:
        """A unit may take any time, so long as the scheduler answers and has a worker."""
        deadline = None
        while not wait([result], POLL).done:
            if self._count_workers():
                deadline = None
            elif deadline is None:
                deadline = time.monotonic() + GRACE
                print(f"The cluster has no workers; waiting up to {GRACE:g} s for one.", file=sys.stderr, flush=True)
            elif time.monotonic() > deadline:
                raise RunStoppedError(
                    f"the scheduler at {self.address} lost every worker; start some with `dask worker`"
                )
        return result.result()

    @contextmanager
    def _stopping_plainly(self) -> Iterator[None]:
        from distributed import KilledWorker
        from distributed.comm import CommClosedError

        try:
            yield
        except (RunStoppedError, ArithmeticError):  # a unit's own, which read as they do in a local run
            raise
        except (KilledWorker, MemoryError):
            raise RunStoppedError("workers keep failing, perhaps for want of memory; give each more") from None
        except Exception as error:
            if self.client.status != "running" or isinstance(error, ConnectionError | CommClosedError):
                text = f"lost the scheduler at {self.address}; start it again"
            elif isinstance(error, TimeoutError):  # second, as asking a dead scheduler can time out too
                text = f"the scheduler at {self.address} stopped answering; check it and the network"
            else:
                text = f"the cluster lost work ({_brief(error)}); see its logs"
            raise RunStoppedError(text) from None


def _silence_dask() -> None:
    """Its tracebacks repeat what is reported here. This is not undone, as they can come as late as the exit."""
    for name in (*_NOISY, *logging.root.manager.loggerDict):
        if name.partition(".")[0] in _NOISY:
            logging.getLogger(name).setLevel(logging.CRITICAL + 1)
    warnings.filterwarnings("ignore", module=rf"({'|'.join(_NOISY)})(\.|$)")
    warnings.filterwarnings("ignore", "coroutine .* was never awaited", RuntimeWarning)


def _connect(client: Any, address: str, version: str) -> None:
    start = partial(client.__init__, address, timeout=PATIENCE, direct_to_workers=False, set_as_default=False)
    fix = f"install dask and distributed {version} on every machine"
    try:
        _begin(start).result(PATIENCE)
        theirs = client.sync(client.scheduler.versions, callback_timeout=PATIENCE)["packages"]["distributed"]
    except (OSError, ValueError):
        raise InputError(f"cannot reach a Dask scheduler at {address!r}; give one such as tcp://HOST:8786") from None
    except Exception as error:  # 2024.8, for one, rejects a later client's first request with a TypeError
        raise InputError(f"{address} seems to run another version of Dask ({_brief(error)}); {fix}") from None
    if theirs != version:
        raise InputError(f"{address} runs another version of Dask ({theirs}); {fix}")


def _check_workers(client: Any, address: str) -> None:
    try:
        deadline = time.monotonic() + PATIENCE
        while not (hashes := _begin(partial(client.run, trusted_hash)).result(GRACE)) and time.monotonic() < deadline:
            time.sleep(POLL / 4)
    except (OSError, CancelledError):
        raise InputError(f"the scheduler at {address} or a worker does not answer; see their logs") from None
    except Exception as error:
        raise InputError(
            f"a worker of {address} cannot run this lcc-verify ({_brief(error)}); "
            "install the same release, Dask and Python on each"
        ) from None
    if not hashes:
        raise InputError(f"the scheduler at {address} has no workers; start some with `dask worker`")
    if set(hashes.values()) != {trusted_hash()}:
        raise InputError(f"a worker of {address} does not have this lcc-verify; install the same release on each")


@contextmanager
def connected(address: str) -> Iterator[Cluster]:
    try:
        from distributed import Client, __version__
    except ImportError:
        raise InputError("--scheduler needs Dask; install the extra with: pip install '.[cluster]'") from None
    _silence_dask()
    client = Client.__new__(Client)  # its __init__ connects, and one that fails or hangs must be closed too
    try:
        _connect(client, address, __version__)
        _check_workers(client, address)
        yield Cluster(client, address)
    finally:
        with suppress(Exception):
            _begin(client.close).result(FAREWELL)
