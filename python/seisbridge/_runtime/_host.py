"""Starting .NET and Python.NET inside this process, or joining a running pair."""

import ctypes
import importlib
import os
import sys
import threading
from pathlib import Path
from typing import Any

FOLDER = Path(__file__).parent / "dotnet"
_INTEROP = FOLDER / "SeisBridge.Interop.dll"
_RUNTIME_MAJOR = 10
_HDT_GET_FUNCTION_POINTER = 6

_starting = threading.Lock()
_call_type: Any = None
_forked = False


def call_type() -> Any:
    """Return the C# class `Invocation`, starting the runtime on first use."""
    global _call_type
    if _forked:
        raise RuntimeError(
            "SeisBridge cannot run in a process that was forked after .NET had "
            "started. Start workers with the 'spawn' method: "
            "multiprocessing.get_context('spawn')."
        )
    if _call_type is None:
        with _starting:
            if _call_type is None:
                _call_type = _load()
    return _call_type


def _note_fork() -> None:
    global _forked
    _forked = _call_type is not None or _starting.locked() or _dotnet_is_running()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_note_fork)


def _dotnet_is_running() -> bool:
    return hasattr(sys.modules.get("clr"), "AddReference")


def _load() -> Any:
    if not _INTEROP.exists():
        raise RuntimeError(
            f"SeisBridge's compiled core is missing from {FOLDER}. "
            "In a checkout run ./run setup; otherwise install the package again."
        )
    if not _dotnet_is_running():
        _start_python_net()
    clr = importlib.import_module("clr")
    # Types come from assemblies, since a folder can shadow a .NET namespace.
    core = clr.AddReference("mscorlib")
    version = core.GetType("System.Environment").GetProperty("Version").GetValue(None)
    if version.Major < _RUNTIME_MAJOR:
        raise RuntimeError(
            f"Python.NET is already running on Mono, .NET Framework or an old .NET "
            f"(version {version}); SeisBridge needs .NET {_RUNTIME_MAJOR} or later. "
            "Call pythonnet.load('coreclr') with such a runtime before `import clr`, "
            "or use SeisBridge first."
        )
    assembly = importlib.import_module("System.Reflection").Assembly
    bridge = assembly.LoadFrom(str(_INTEROP)).GetType("SeisBridge.Interop.Bridge.Invocation")
    instance = importlib.import_module("System").Activator.CreateInstance(bridge)
    instance.Dispose()
    return type(instance)


def hostfxr_name(platform: str) -> str:
    """The file name of .NET's host library, for a value of `sys.platform`."""
    names = {"win32": "hostfxr.dll", "darwin": "libhostfxr.dylib"}
    return names.get(platform, "libhostfxr.so")


def host_text(text: str, platform: str) -> Any:
    """A string as hostfxr takes it: UTF-16 on Windows, bytes elsewhere."""
    if platform == "win32":
        return ctypes.c_wchar_p(text)
    return ctypes.c_char_p(os.fsencode(text))


def _start_python_net() -> None:
    # Without this, Vector<T> stays at 256 bits on AVX-512.
    os.environ.setdefault("DOTNET_MaxVectorTBitWidth", "512")
    # No debugger pipes: a killed notebook would leave them in the temporary folder.
    os.environ.setdefault("DOTNET_EnableDiagnostics", "0")
    find_function = _start_dotnet()
    address = ctypes.c_void_p()
    status = find_function(
        host_text("Python.Runtime.Loader, Python.Runtime", sys.platform),
        host_text("Initialize", sys.platform),
        None,
        None,
        None,
        ctypes.byref(address),
    )
    _check(status, "find Python.NET")
    prototype = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_char_p, ctypes.c_int)
    # An import of another module named clr would hide the one Python.NET makes.
    sys.modules.pop("clr", None)
    _check(prototype(address.value or 0)(b"", 0), "start Python.NET")


def _start_dotnet() -> Any:
    """Start the bundled runtime; return its function that finds managed methods."""
    hostfxr = ctypes.CDLL(str(FOLDER / hostfxr_name(sys.platform)))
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
