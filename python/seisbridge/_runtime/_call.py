"""Calling a C# entry: arguments out, result or error back."""

import functools
import json
import logging
import numbers
import os
from typing import Any

import numpy as np

from .._errors import InputError, warn
from ._arrays import ArrayParameter, prepare
from ._host import call_type
from ._waiting import run_interruptibly


def call(
    entry: str,
    /,
    *,
    threads: int | None = None,
    progress: bool | None = False,
    label: str = "",
    quick: bool = False,
    **arguments: Any,
) -> Any:
    """Run an entry such as "Masw.Pick" and return its result as dicts and arrays.

    `arguments` go to its parameters by name; None leaves the C# default in force.
    `progress` shows a bar named `label`: always, never, or (None) where a person is
    watching. `quick` promises a run of milliseconds, which needs no worker thread.
    """
    kernel = call_type()()
    try:
        # `borrowed` keeps converted arrays alive until the kernel has stopped.
        text, borrowed = _encode(entry, arguments)
        count = _thread_count(threads)

        # No variable may hold `kernel.Run`. A traceback would keep it until the exit,
        # where freeing a bound .NET method aborts Python 3.13 and later.
        def run() -> Any:
            return kernel.Run(entry, text, count)

        if quick:
            reply = run()
        else:
            reply = run_interruptibly(kernel, run, borrowed, progress, label)
        return _decode(entry, kernel, reply) if reply else None
    finally:
        kernel.Dispose()


def _plain(value: Any) -> Any:
    if hasattr(value, "__array__"):
        return np.asarray(value).tolist()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, range):
        return list(value)
    raise InputError(f"{value!r} cannot be used as a setting: give numbers or text.")


to_json = json.JSONEncoder(default=_plain).encode


@functools.cache
def _array_parameters(entry: str) -> dict[str, ArrayParameter]:
    described = json.loads(call_type().Describe(entry))
    return {
        name: ArrayParameter(np.dtype(dtype), dimensions, bool(is_output))
        for name, (dtype, dimensions, is_output) in described.items()
    }


def _encode(entry: str, arguments: dict[str, Any]) -> tuple[str, list[Any]]:
    wanted = _array_parameters(entry)
    encoded, borrowed = {}, []
    for name, value in arguments.items():
        if value is None:
            continue
        if name in wanted:
            array = prepare(name, value, wanted[name])
            borrowed.append(array)
            value = (array.ctypes.data, *array.shape)
        encoded[name] = value
    try:
        return to_json(encoded), borrowed
    except TypeError as error:
        raise InputError(f"A setting cannot be used: {error}.") from None


def _thread_count(threads: int | None) -> int:
    if threads is None:
        return 0
    if not isinstance(threads, numbers.Integral) or not 1 <= threads < 2**31:
        raise InputError(f"threads must be a whole number from 1, not {threads!r}.")
    return int(threads)


def _decode(entry: str, kernel: Any, text: str) -> Any:
    def fetch_array(fields: dict[str, Any]) -> Any:
        if not isinstance(fields.get("$array"), int):
            return fields
        array = np.empty(fields["shape"], fields["type"])
        kernel.CopyArray(fields["$array"], array.ctypes.data, array.nbytes)
        return array

    reply = json.loads(text, object_hook=fetch_array)
    if "error" in reply:
        raise _exception(entry, reply)
    for message in reply["warnings"]:
        warn(message)
    return reply["result"]


def _exception(entry: str, reply: dict[str, str]) -> Exception:
    if reply["error"] == "input":
        return InputError(reply["message"])
    if reply["error"] == "memory":
        return MemoryError(f"{entry} ran out of memory. Process the data in parts.")
    logging.getLogger("seisbridge").debug("%s", reply["detail"])
    return RuntimeError(
        f"{entry} failed ({reply['message']}). This is a fault in SeisBridge; "
        "the logger 'seisbridge' gives the details at DEBUG level."
    )
