"""Starting .NET and Python.NET inside this process, or joining a running pair."""

import atexit
import ctypes
import os
import signal
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from pathlib import Path
from typing import Any

FOLDER = Path(__file__).parent / "dotnet"
_INTEROP = FOLDER / "SeisBridge.Interop.dll"
_RUNTIME_MAJOR = 10
_HDT_GET_FUNCTION_POINTER = 6
_SIGACTION_BYTES = 512  # more than the structure takes on any platform
# The versions whose memory layout the bundled Python.NET knows.
_OLDEST_PYTHON, _NEWEST_PYTHON = (3, 11), (3, 15)
_START_SETTINGS = {
    # Without this, Vector<T> stays at 256 bits on AVX-512.
    "DOTNET_MaxVectorTBitWidth": "512",
    # No debugger pipes: a killed notebook would leave them in the temporary folder.
    "DOTNET_EnableDiagnostics": "0",
    # W^X keeps compiled code in shared memory, where a forked child and its parent
    # overwrite each other's and crash, even if the child never uses SeisBridge.
    "DOTNET_EnableWriteXorExecute": "0",
}

_starting = threading.Lock()
_started: Future[Any] = Future()
_forked = False


def call_type() -> Any:
    """Return the C# class `Invocation`, starting the runtime on first use."""
    if _forked:
        raise RuntimeError(
            "SeisBridge cannot run in a process that was forked after .NET had "
            "started. Start workers with the 'spawn' method: "
            "multiprocessing.get_context('spawn')."
        )
    if not _started.done():
        _check_installation()
        # .NET starts only once, so it starts where Ctrl-C cannot stop it halfway.
        threading.Thread(target=_start, name="seisbridge-start", daemon=False).start()
    return _started.result()


def _start() -> None:
    with _starting:
        if not _started.done():
            try:
                _started.set_result(_load())
            except Exception as error:
                _started.set_exception(error)


def _note_fork() -> None:
    global _forked
    _forked = _starting.locked() or _dotnet_is_running()
    # Python.NET's finder would enter .NET at every failed import.
    sys.meta_path[:] = [f for f in sys.meta_path if type(f).__module__ != "clr.loader"]


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_note_fork)


def _dotnet_is_running() -> bool:
    return hasattr(sys.modules.get("clr"), "AddReference")


def _check_installation() -> None:
    if not (FOLDER / hostfxr_name(sys.platform)).exists() or not _INTEROP.exists():
        raise RuntimeError(
            f"SeisBridge's compiled core for this platform is missing from {FOLDER}. "
            "In a checkout run ./run setup; otherwise install the package again."
        )
    if not _OLDEST_PYTHON <= sys.version_info[:2] <= _NEWEST_PYTHON:
        raise RuntimeError(
            "This version of SeisBridge runs on Python %d.%d to %d.%d, not on %d.%d."
            % (*_OLDEST_PYTHON, *_NEWEST_PYTHON, *sys.version_info[:2])
        )


def _load() -> Any:
    if _dotnet_is_running():
        _check_running_version()
    else:
        _start_python_net()
    # Types come from assemblies, since a folder can shadow a .NET namespace.
    assembly = sys.modules["clr"].AddReference(str(_INTEROP))
    instance = assembly.CreateInstance("SeisBridge.Interop.Bridge.Invocation")
    instance.Dispose()
    return type(instance)


def _check_running_version() -> None:
    core = sys.modules["clr"].AddReference("mscorlib")
    version = core.GetType("System.Environment").GetProperty("Version").GetValue(None)
    if version.Major < _RUNTIME_MAJOR:
        raise RuntimeError(
            f"Python.NET is already running on Mono, .NET Framework or an old .NET "
            f"(version {version}); SeisBridge needs .NET {_RUNTIME_MAJOR} or later. "
            "Call pythonnet.load('coreclr') with such a runtime before `import clr`, "
            "or use SeisBridge first."
        )


def hostfxr_name(platform: str) -> str:
    """The file name of .NET's host library, for a value of `sys.platform`."""
    names = {"win32": "hostfxr.dll", "darwin": "libhostfxr.dylib"}
    return names.get(platform, "libhostfxr.so")


def host_text(text: str, platform: str) -> Any:
    """A string as hostfxr takes it: UTF-16 on Windows, bytes elsewhere."""
    if platform == "win32":
        return ctypes.c_wchar_p(text)
    return ctypes.c_char_p(os.fsencode(text))


@contextmanager
def _start_settings() -> Iterator[None]:
    """A user's own values win, and programs started later inherit none of ours."""
    added = {k: v for k, v in _START_SETTINGS.items() if k not in os.environ}
    os.environ.update(added)
    try:
        yield
    finally:
        for name in added:
            os.environ.pop(name, None)


@contextmanager
def _keeping_signal_handlers() -> Iterator[None]:
    """Take back the signals that end a process.

    .NET's handler of SIGTERM passes it to a thread through a pipe. A forked child has
    the pipe but not the thread, so terminating the child would end its parent instead.
    """
    if sys.platform == "win32":
        yield
        return
    # Python's own signal module works only on the main thread.
    sigaction = ctypes.CDLL(None).sigaction
    ending = (signal.SIGTERM, signal.SIGINT, signal.SIGQUIT)
    saved = {
        int(each): ctypes.create_string_buffer(_SIGACTION_BYTES) for each in ending
    }
    for number, action in saved.items():
        sigaction(number, None, action)
    try:
        yield
    finally:
        for number, action in saved.items():
            sigaction(number, action, None)


def _start_python_net() -> None:
    with _start_settings(), _keeping_signal_handlers():
        find_function = _start_dotnet()
    # An import of another module named clr would hide the one Python.NET makes.
    sys.modules.pop("clr", None)
    # With no path to libpython, Python.NET uses the symbols already in this process,
    # as every extension module does. That suits static, conda and framework builds.
    _check(_run_loader(find_function, "Initialize", b""), "start Python.NET")
    if sys.version_info >= (3, 13):
        atexit.register(_shut_down_after_direct_use, find_function)


def _shut_down_after_direct_use(find_function: Any) -> None:
    """Free the .NET methods that a user's own Python.NET code may still hold.

    From Python 3.13, Python.NET aborts if one is freed while the interpreter ends.
    We hold none, and otherwise skip this: it is slow, and breaks threads still at work.
    """
    modules = list(sys.modules.values())
    is_used = any(type(module).__name__ == "ModuleObject" for module in modules)
    if is_used and not _forked:
        _run_loader(find_function, "Shutdown", b"full_shutdown")


def _run_loader(find_function: Any, method: str, argument: bytes) -> int:
    address = ctypes.c_void_p()
    status = find_function(
        host_text("Python.Runtime.Loader, Python.Runtime", sys.platform),
        host_text(method, sys.platform),
        None,
        None,
        None,
        ctypes.byref(address),
    )
    _check(status, "find Python.NET")
    prototype = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_char_p, ctypes.c_int)
    return int(prototype(address.value or 0)(argument, len(argument)))


def _start_dotnet() -> Any:
    """Start the bundled runtime; return its function that finds managed methods."""
    try:
        hostfxr = ctypes.CDLL(str(FOLDER / hostfxr_name(sys.platform)))
    except OSError as error:
        raise RuntimeError(
            f"SeisBridge could not load .NET: {error}. Check that its wheel was built "
            "for this platform; Linux needs glibc 2.27 or later and libstdc++."
        ) from None
    path = host_text(str(_INTEROP), sys.platform)
    context = ctypes.c_void_p()
    status = hostfxr.hostfxr_initialize_for_dotnet_command_line(
        1, (type(path) * 1)(path), None, ctypes.byref(context)
    )
    _check(status, "prepare .NET")
    address = ctypes.c_void_p()
    status = hostfxr.hostfxr_get_runtime_delegate(
        context, _HDT_GET_FUNCTION_POINTER, ctypes.byref(address)
    )
    _check(status, "start .NET")
    return ctypes.CFUNCTYPE(ctypes.c_int, *[ctypes.c_void_p] * 6)(address.value or 0)


def _check(status: int, step: str) -> None:
    if status != 0:
        raise RuntimeError(
            f"SeisBridge could not {step} (status {status & 0xFFFFFFFF:#x}). "
            "Check that its wheel was built for this platform and Python version."
        )
