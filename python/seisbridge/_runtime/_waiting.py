"""Waiting for a kernel while showing its progress and listening for Ctrl-C."""

import sys
import threading
import time
import warnings
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any

_POLL_SECONDS = 0.05
_QUIET_SECONDS = 1.0


def run_interruptibly(
    kernel: Any,
    run: Callable[[], str],
    borrowed: list[Any],
    progress: bool | None,
    label: str,
) -> str:
    """Return `run()`, computed on a worker thread that holds on to `borrowed`."""
    reply: Future[str] = Future()
    stopped = threading.Event()

    def work(_borrowed: list[Any]) -> None:
        try:
            reply.set_result(run())
        except BaseException as error:
            reply.set_exception(error)
        finally:
            stopped.set()

    worker = threading.Thread(target=work, args=(borrowed,), name="seisbridge")
    try:
        worker.start()
        _watch(kernel, stopped, progress, label)
    except BaseException:
        kernel.Cancel()
        if worker.is_alive():
            stopped.wait()
        raise
    return reply.result()


def progress_bar(label: str, total: int, progress: bool | None) -> Any:
    """A tqdm bar for a terminal or notebook; `progress` is as in `call`."""
    with warnings.catch_warnings():
        # tqdm falls back on text without ipywidgets, and need not say so.
        warnings.filterwarnings("ignore", "IProgress not found")
        from tqdm.auto import tqdm
    return tqdm(
        desc=label,
        total=total,
        leave=False,
        disable=not _is_wanted(progress),
        delay=0 if progress else _QUIET_SECONDS,
        bar_format="{l_bar}{bar}| {elapsed}<{remaining}",
    )


def _is_wanted(progress: bool | None) -> bool:
    if progress is not None:
        return progress
    try:
        return "ipykernel" in sys.modules or sys.stderr.isatty()
    except (AttributeError, ValueError):  # stderr is absent, replaced or closed
        return False


def _watch(
    kernel: Any, stopped: threading.Event, progress: bool | None, label: str
) -> None:
    show_from = time.monotonic() + (0 if progress else _QUIET_SECONDS)
    while not (_is_wanted(progress) and time.monotonic() >= show_from):
        if stopped.wait(_POLL_SECONDS):
            return
    with progress_bar(label, 1000, True) as bar:
        while not stopped.wait(_POLL_SECONDS):
            bar.update(max(0, int(bar.total * kernel.Progress) - bar.n))
        bar.update(bar.total - bar.n)
