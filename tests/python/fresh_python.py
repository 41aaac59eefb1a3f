"""Scripts in a new interpreter, for what can happen only once in a process."""

import os
import subprocess
import sys
import textwrap

import pytest

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX processes")

PRELUDE = """
import os, signal, sys, threading, time
import numpy as np
import seisbridge as sb

def short_call():
    "The Rayleigh velocity of a Poisson solid, over its Vs."
    return sb.dispersion.phase_velocity([9], [], [300 * 3**0.5], [300], 2e3)[0] / 300

def is_right(ratio):
    return abs(ratio - (2 - 2 / 3**0.5) ** 0.5) < 1e-6

def long_call():
    "Many minutes of work, unless it is cancelled."
    vs = np.linspace(200, 900, 100)
    model = (np.ones(100), 2 * vs, np.tile(vs, (10_000, 1)), 1900)
    sb.dispersion.phase_velocity(np.linspace(1, 90, 2000), *model, mode=3, threads=1)
"""


def command(script):
    return [sys.executable, "-c", PRELUDE + textwrap.dedent(script)]


def run_interruptible(script):
    """For a script that signals itself: only a main thread gets signals, and xdist
    may run a test on another. A background job also inherits an ignored Ctrl-C."""
    handler = "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
    return run(handler + textwrap.dedent(script))


def run(script, *, cwd=None, status=0, **environment):
    done = subprocess.run(
        command(script),
        cwd=cwd,
        env={**os.environ, **environment},
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert done.returncode == status, done.stderr
    return done
