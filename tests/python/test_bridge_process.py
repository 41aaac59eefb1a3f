"""The bridge in a user's process: starting, joining, Ctrl-C, bars and forks."""

import gc
import json
import os
import re
import select
import shutil
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest
from fresh_python import PRELUDE, command, posix_only, run
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import KernelManager

import seisbridge as sb
from seisbridge._runtime import _host

MOVING_BAR = re.compile(r"Dispersion: +\d+%\|.*<\d")


def test_the_first_call_from_many_threads_in_a_folder_of_namespaces(tmp_path):
    for name in (
        "SeisBridge/SeisBridge/Interop",
        "SeisBridge/System",
        "SeisBridge/clr",
    ):
        (tmp_path / name).mkdir(parents=True)
    script = """
        from concurrent.futures import ThreadPoolExecutor
        import clr
        sb.dispersion
        assert not hasattr(clr, "AddReference"), "importing must not start .NET"
        environment, gate = dict(os.environ), threading.Barrier(8)
        with ThreadPoolExecutor(8) as pool:
            ratios = list(pool.map(lambda _: (gate.wait(), short_call())[1], range(8)))
        assert all(map(is_right, ratios)) and environment == dict(os.environ)
    """
    assert run(script, cwd=tmp_path / "SeisBridge").stderr == ""


@posix_only
def test_ctrl_c_during_the_start_leaves_a_working_session():
    script = """
        from seisbridge._runtime import _host

        def interrupt():
            while "clr" not in sys.modules:
                time.sleep(0.001)
            os.kill(os.getpid(), signal.SIGINT)

        signal.signal(signal.SIGINT, signal.default_int_handler)
        try:
            threading.Thread(target=interrupt).start()
            long_call()
        except KeyboardInterrupt:
            print(is_right(short_call()), flush=True)
        os.kill(os.getpid(), signal.SIGTERM)
        time.sleep(60)
    """
    done = run(script, status=-signal.SIGTERM)
    assert (done.stdout, done.stderr) == ("True\n", "")


@posix_only
def test_a_terminal_shows_a_bar_and_ctrl_c_stops_the_kernel():
    import pty
    import termios

    script = """
        signal.signal(signal.SIGINT, signal.default_int_handler)
        try:
            long_call()
        except KeyboardInterrupt:
            print(is_right(short_call()))
    """
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    child = subprocess.Popen(command(script), stdout=subprocess.PIPE, stderr=terminal)
    try:
        shown = b""
        while not MOVING_BAR.search(shown.decode(errors="ignore")):
            assert select.select([screen], [], [], 60)[0], shown
            shown += os.read(screen, 1000)
        child.send_signal(signal.SIGINT)
        # Python does not exit while the kernel's thread runs.
        assert child.communicate(timeout=30)[0] == b"True\n"
    finally:
        child.kill()
        os.close(screen)
        os.close(terminal)


def test_a_notebook_shows_a_bar_and_its_stop_button_works():
    # With no installed kernels to choose from, it runs this very Python.
    manager = KernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    manager.start_kernel()
    client = manager.client()
    errors = []

    def stop_at_the_bar(message):
        content = message["content"]
        is_widget = message["msg_type"] == "display_data"
        if (is_widget or MOVING_BAR.search(content.get("text", ""))) and not errors:
            errors.append("bar")
            manager.interrupt_kernel()
        errors.extend([content["ename"]] if "ename" in content else [])

    options = {"timeout": 60, "stop_on_error": False, "output_hook": stop_at_the_bar}
    try:
        client.start_channels()
        client.wait_for_ready(60)
        client.execute_interactive(PRELUDE + "long_call()", **options)
        reply = client.execute_interactive("assert is_right(short_call())", **options)
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
    assert errors == ["bar", "KeyboardInterrupt"]
    assert reply["content"]["status"] == "ok"


@pytest.mark.parametrize(
    "ending, status",
    [
        ("sb.dispersion.phase_velocity([9], [], [100], [300], 2e3)", 1),
        ("threading.Thread(target=long_call, daemon=True).start()", 0),
        ("import clr, System; kept = System.Math.Sin", 0),
    ],
    ids=["an uncaught error", "a kernel at work", "the user's own .NET method"],
)
def test_python_ends_without_a_crash(ending, status):
    done = run(f"short_call(); {ending}", status=status)
    assert "Unhandled exception" not in done.stderr


def test_a_traceback_keeps_no_net_method():
    """One would abort Python 3.13 and later at the exit; this holds on any version."""
    with pytest.raises(sb.InputError) as caught:
        sb.dispersion.phase_velocity([9], [], [100], [300], 2e3)
    kept = [value for entry in caught.traceback for value in entry.locals.values()]
    kinds = {type(each).__name__ for each in kept + gc.get_referents(*kept)}
    assert "Invocation" in kinds and "MethodBinding" not in kinds


@posix_only
def test_terminating_a_forked_child_ends_it_alone_and_our_handler_stays():
    script = """
        import multiprocessing

        assert is_right(short_call())
        forking = multiprocessing.get_context("fork")
        child = forking.Process(target=time.sleep, args=[100])
        child.start()
        child.terminate()
        child.join(60)
        assert child.exitcode == -signal.SIGTERM and is_right(short_call())
    """
    run(script)
    script = """
        signal.signal(signal.SIGTERM, lambda *_: sys.exit(7))
        assert is_right(short_call())
        os.kill(os.getpid(), signal.SIGTERM)
        time.sleep(20)
    """
    run(script, status=7)


@posix_only
def test_forks_work_before_the_start_and_are_told_to_spawn_after_it():
    script = """
        import gc, importlib.util, multiprocessing

        def pooled(task):
            with multiprocessing.get_context("fork").Pool(1) as pool:
                return pool.apply_async(task).get(60)

        def unrelated_work():
            for index in range(60):
                importlib.util.find_spec(f"absent_{index}")
            gc.collect()
            return [type(finder).__name__ for finder in sys.meta_path]

        assert is_right(pooled(short_call)) and is_right(short_call())
        try:
            pooled(short_call)
        except RuntimeError as error:
            print(error)
        assert "DotNetFinder" not in pooled(unrelated_work)
        if sys.platform == "linux":
            assert "doublemapper" not in open("/proc/self/maps").read()
        assert is_right(short_call())
    """
    assert "get_context('spawn')" in run(script).stdout


def test_it_joins_a_python_net_on_the_machines_own_runtime(tmp_path):
    """Python.NET is started as its own loader does: in an isolated load context."""
    root = Path(shutil.which("dotnet") or ".").resolve().parent
    hosts = sorted(root.glob("host/fxr/1?.*/*hostfxr.*"))
    if not hosts:
        pytest.skip("no shared .NET runtime was found")
    shutil.copy(_host.FOLDER / "Python.Runtime.dll", tmp_path)
    framework = {"name": "Microsoft.NETCore.App", "version": "10.0.0"}
    config = {"runtimeOptions": {"framework": framework, "rollForward": "Major"}}
    (tmp_path / "runtimeconfig.json").write_text(json.dumps(config))
    script = f"""
        from ctypes import CDLL, CFUNCTYPE, byref, c_char_p, c_int, c_void_p
        from seisbridge._runtime._host import host_text

        def text(value):
            return host_text(value, sys.platform)

        def python_net(method, argument):
            found = c_void_p()
            CFUNCTYPE(c_int, *[c_void_p] * 6)(loader.value)(
                text(os.path.abspath("Python.Runtime.dll")),
                text("Python.Runtime.Loader, Python.Runtime"),
                text(method), None, None, byref(found),
            )
            function = CFUNCTYPE(c_int, c_char_p, c_int)(found.value)
            assert function(argument, len(argument)) == 0

        host, context, loader = CDLL({str(hosts[-1])!r}), c_void_p(), c_void_p()
        host.hostfxr_initialize_for_runtime_config(
            text(os.path.abspath("runtimeconfig.json")), None, byref(context)
        )
        host.hostfxr_get_runtime_delegate(context, 5, byref(loader))
        python_net("Initialize", b"")
        import clr, System

        assert is_right(short_call()) and sys.modules["clr"] is clr
        geometry = dict(source_x=0, receiver_x=[1, 2, 3, 4])
        survey = sb.Survey(np.eye(4, 64), 0.002, geometry)
        assert sb.masw.image(survey, frequency=[20], velocity=[100, 500]).argmax() == 1
        print(System.Runtime.InteropServices.RuntimeEnvironment.GetRuntimeDirectory())
        import atexit
        atexit.register(python_net, "Shutdown", b"full_shutdown")
    """
    done = run(script, cwd=tmp_path)
    assert done.stdout.startswith(str(root)) and done.stderr == ""


def test_kernels_agree_without_avx512_and_without_any_intrinsics(tmp_path):
    script = """
        from seisbridge._runtime import call

        random = np.random.default_rng(0)
        vs = random.uniform(120, 600, (11, 5))
        vs[:, -1] = 700
        models = (np.geomspace(4, 70, 13), [2, 3, 5, 8], 2 * vs, vs, 1900)
        survey = sb.Survey(
            random.standard_normal((13, 301)), 0.002,
            {"source_x": -3, "receiver_x": np.arange(13) * 1.5},
        )
        axes = {"frequency": np.arange(5, 60, 3), "velocity": np.arange(90, 500, 11)}
        coded, decoded = np.empty((13, 301), "i4"), np.empty((13, 301), "f4")
        call("Formats.EncodeIbm", samples=survey.data, big_endian=True, records=coded)
        call("Formats.DecodeIbm", records=coded, big_endian=True, samples=decoded)
        np.savez(
            "answers.npz",
            bits=call("Runtime.Describe")["vector_bits"],
            rayleigh=sb.dispersion.phase_velocity(*models),
            love=sb.dispersion.phase_velocity(*models, wave="love", mode=1),
            group=sb.dispersion.group_velocity(*models),
            image=sb.masw.image(survey, **axes),
            decoded=decoded,
        )
    """

    def answers(**environment):
        run(script, cwd=tmp_path, **environment)
        with np.load(tmp_path / "answers.npz") as saved:
            return dict(saved)

    usual = answers()
    del usual["bits"]
    for switch, widest in [
        ("DOTNET_EnableAVX512", 256),
        ("DOTNET_EnableHWIntrinsic", 0),
    ]:
        narrow = answers(**{switch: "0"})
        assert narrow["bits"] <= widest
        np.testing.assert_array_equal(narrow["decoded"], usual["decoded"])
        np.testing.assert_allclose(narrow["image"], usual["image"], atol=1e-4)
        for name in ("rayleigh", "love", "group"):
            np.testing.assert_allclose(narrow[name], usual[name], rtol=1e-6)
