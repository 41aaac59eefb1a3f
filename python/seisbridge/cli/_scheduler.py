"""--scheduler: running a command's tasks on a Dask cluster."""

import json
import os
import re
from pathlib import Path
from typing import Any

import click

from .._errors import InputError

_ADDRESS = re.compile(r"(\w+://)?[^\s/]+:\d{1,5}")
_CONNECT_SECONDS = 10

scheduler_option = click.option(
    "--scheduler",
    metavar="ADDRESS|FILE",
    help="Run on this Dask cluster: tcp://HOST:PORT, or its scheduler file. Workers "
    "must see the input under the same path. --threads is then for each task, and 1 "
    "by default.",
)


def connect(scheduler: str | None) -> Any:
    """A client that is closed when the command ends; None without a scheduler."""
    if scheduler is None:
        return None
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            '--scheduler needs Dask. Install it with `pip install "dask[distributed]"`'
            ", or on Debian with `apt install python3-distributed`."
        ) from None
    address = _address(scheduler)
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, OverflowError) as error:
        raise InputError(f"No Dask scheduler answers at {address}: {error}") from None
    return click.get_current_context().with_resource(client)


def _address(scheduler: str) -> str:
    """Dask would wait for ever for a file that is missing, or start its own cluster."""
    address = scheduler
    if os.path.isfile(scheduler):
        try:
            address = str(json.loads(Path(scheduler).read_bytes())["address"])
        except (ValueError, KeyError, TypeError):
            address = ""
    if not _ADDRESS.fullmatch(address):
        raise InputError(
            f"--scheduler {scheduler!r} is neither an address such as tcp://HOST:8786 "
            "nor a file from `dask scheduler --scheduler-file`."
        )
    return address
