"""Independent tasks, in this process or on a Dask client or any other executor."""

import numbers
import os
import platform
import sys
import time
import warnings
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError
from contextlib import closing, contextmanager
from itertools import islice
from typing import Any, NamedTuple, TypeVar

from ._errors import InputError, held_warnings, warn
from ._runtime import progress_bar
from ._version import __version__

Result = TypeVar("Result")

_TASKS_A_WORKER = 2  # one running and one waiting, so that no worker idles
_POLL_SECONDS = 0.1
_RECOUNT_SECONDS = 2.0
_PATIENCE_SECONDS = 10.0
_INSTALL = f"Install SeisBridge {__version__} wherever a worker runs."


@contextmanager
def run_tasks(
    tasks: Iterable[Callable[[], Result]],
    count: int,
    executor: Any,
    progress: bool | None,
    label: str,
) -> Iterator[Iterator[Result]]:
    """Yield the results of `count` tasks, in order. Leaving cancels those not begun.

    A task is a `functools.partial` of a module-level function. It pickles and writes
    nothing, since a cluster runs it again if its worker dies. Tasks are drawn only as
    results are taken, so a generator of them keeps memory flat.
    """
    if executor is None:
        results = (task() for task in tasks)
    else:
        results = _on_pool(iter(tasks), _pool_of(executor))
    with closing(results), progress_bar(label, count, progress) as bar:

        def counted() -> Iterator[Result]:
            for result in results:
                bar.update()
                yield result

        yield counted()


def task_threads(threads: int | None, executor: Any) -> int | None:
    """An executor fills the cores with tasks, so by default each takes one thread."""
    return 1 if threads is None and executor is not None else threads


class _Outcome(NamedTuple):
    result: Any
    warnings: list[str]
    error: InputError | None = None


class _Parcel:
    """A task as it travels. Dask would search a tuple or a dataclass for its keys."""

    def __init__(self, task: Callable[[], Any]) -> None:
        self.task, self.version = task, __version__


def seisbridge_task(parcel: _Parcel) -> _Outcome:
    """Run on a worker. Dask's dashboard shows this function's name."""
    worker = f"The worker on {platform.node()}"
    with held_warnings() as messages:
        try:
            if parcel.version != __version__:
                raise InputError(
                    f"{worker} has SeisBridge {__version__}, not {parcel.version}. "
                    "Install the same version everywhere."
                )
            return _Outcome(parcel.task(), messages)
        except InputError as error:
            return _Outcome(None, messages, error)
        except (FileNotFoundError, PermissionError) as error:
            fault = InputError(
                f"{worker} cannot read {error.filename}: {error.strerror}. Every "
                "worker must see the files under the same path."
            )
            return _Outcome(None, messages, fault)


class _Pool:
    """A `concurrent.futures` executor."""

    lost: tuple[type[BaseException], ...] = (BrokenExecutor,)
    remedy = (
        "Start a new pool, with fewer workers if memory ran out. A script that starts "
        "processes needs `if __name__ == '__main__':`."
    )

    def __init__(self, executor: Any) -> None:
        self.executor = executor

    def workers(self) -> int:
        # The interface has no count, but the usual pools all keep it under this name.
        stated = getattr(self.executor, "_max_workers", None)
        is_known = isinstance(stated, numbers.Integral)
        return int(stated or 1) if is_known else os.cpu_count() or 1

    def submit(self, parcel: _Parcel) -> Any:
        try:
            return self.executor.submit(seisbridge_task, parcel)
        except BrokenExecutor:
            raise
        except RuntimeError as error:
            raise InputError(f"executor takes no tasks: {error}.") from None

    def cancel(self, future: Any) -> None:
        future.cancel()


class _Cluster(_Pool):
    """A Dask client. Workers may come and go; its scheduler repeats what they lose."""

    remedy = "Look at the workers' logs; they may have run out of memory."

    def __init__(self, client: Any) -> None:
        if client.status != "running" or client.asynchronous:
            state = "asynchronous" if client.status == "running" else client.status
            raise InputError(f"executor is a Dask client that is {state}.")
        super().__init__(client)
        self.lost = (sys.modules["distributed"].KilledWorker,)
        self.slots, self.has_warned = 0, False
        self.count_at = self.staffed_at = time.monotonic()

    def workers(self) -> int:
        if self.executor.status != "running":
            raise CancelledError
        if (now := time.monotonic()) >= self.count_at:
            self._count(now)
        return max(1, self.slots)

    def submit(self, parcel: _Parcel) -> Any:
        with warnings.catch_warnings():
            # Dask advises scattering large arguments, but those die with their worker.
            warnings.filterwarnings("ignore", "Large object of size|Sending large")
            # Not pure: a file may have changed since an equal task was run.
            return self.executor.submit(seisbridge_task, parcel, pure=False)

    def cancel(self, future: Any) -> None:
        future.release()  # unlike `cancel`, it does not wait for the scheduler

    def _count(self, now: float) -> None:
        try:
            self.slots = sum(self.executor.nthreads().values())
        except OSError:
            raise CancelledError from None
        self.count_at = now + _RECOUNT_SECONDS
        if self.slots:
            self.staffed_at = now
        elif now - self.staffed_at >= _PATIENCE_SECONDS and not self.has_warned:
            self.has_warned = True
            message = "The Dask cluster has no workers. Waiting for one; Ctrl-C stops."
            warnings.warn(message, RuntimeWarning)


def _pool_of(executor: Any) -> _Pool:
    # Whoever has a client has imported distributed.
    if isinstance(executor, getattr(sys.modules.get("distributed"), "Client", ())):
        return _Cluster(executor)
    if isinstance(executor, type) or not callable(getattr(executor, "submit", None)):
        raise InputError(
            "executor must be a dask.distributed.Client or a concurrent.futures "
            f"executor, not {executor!r:.60}."
        )
    return _Pool(executor)


def _on_pool(
    tasks: Iterator[Callable[[], Result]], pool: _Pool
) -> Generator[Result, None, None]:
    pending: deque[Any] = deque()
    told: set[str] = set()

    def fill() -> None:
        room = _TASKS_A_WORKER * pool.workers() - len(pending)
        for task in islice(tasks, max(0, room)):
            pending.append(pool.submit(_Parcel(task)))

    try:
        while True:
            with _explained(pool):
                fill()
                if not pending:
                    return
                try:
                    # A wait without end cannot be interrupted on Windows.
                    pending[0].exception(_POLL_SECONDS)
                except TimeoutError:
                    continue
                outcome: _Outcome = pending[0].result()
                pending.popleft()
            for message in outcome.warnings:
                if message not in told:
                    told.add(message)
                    warn(message)
            if outcome.error:
                raise outcome.error
            yield outcome.result
    finally:
        for future in pending:
            pool.cancel(future)


@contextmanager
def _explained(pool: _Pool) -> Iterator[None]:
    try:
        yield
    except pool.lost as error:
        raise BrokenExecutor(
            f"A worker died, and its task could not be finished. {pool.remedy}"
        ) from error
    except CancelledError:
        raise BrokenExecutor(
            "The tasks were cancelled: the executor was shut down, or the connection "
            "to its scheduler was lost."
        ) from None
    except ModuleNotFoundError as error:
        raise BrokenExecutor(f"A worker failed: {error}. {_INSTALL}") from error
