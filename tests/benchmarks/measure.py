"""Timing and reporting for the benchmarks."""

import importlib
import os
import subprocess
import sys
import time
from pathlib import Path


def data_folder():
    folder = Path(__file__).parents[3] / "shared" / "data"
    if not folder.is_dir():
        print(f"skipped: {folder} is missing")
        sys.exit(0)
    return folder


def peer(name):
    """The peer's module, or None with a visible note."""
    try:
        return importlib.import_module(name)
    except ImportError:
        print(f"skipped: {name} is not installed, so it is not compared")
        return None


def best_time(function, repeats=5, clock=time.perf_counter):
    """The least wall time in seconds of several runs, and the last answer."""
    times = []
    for _ in range(repeats):
        start = clock()
        answer = function()
        times.append(clock() - start)
    return min(times), answer


def best_cpu_time(function, repeats=5):
    """The same in CPU time, which other work on the machine disturbs less."""
    return best_time(function, repeats, time.process_time)


def run_alone(*arguments):
    """Wall seconds and peak megabytes of `python ARGUMENTS` in a new process."""
    start = time.perf_counter()
    child = subprocess.Popen(
        [sys.executable, *map(str, arguments)], stdout=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(child.pid, 0)
    assert status == 0, f"{arguments} failed"
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def report(what, value, target=""):
    print(f"{what:<62} {value}" + (f"   [target: {target}]" if target else ""))
