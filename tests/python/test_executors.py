"""The mechanism, and every method on it, with pools from the standard library."""

import multiprocessing
import os
import sys
import threading
import time
import warnings
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial

import fresh_python
import numpy as np
import pandas as pd
import pytest
import record_files
import xarray as xr
from command_line import run

import seisbridge as sb
from seisbridge import _executors
from seisbridge._errors import warn
from seisbridge._executors import run_tasks
from seisbridge.formats import _catalogue
from seisbridge.formats._catalogue import Catalogue

AS_READ = {"geometry": None, "delay": None, "dt": None, "descale": True}


@pytest.fixture
def pool():
    with ThreadPoolExecutor(2) as threads:
        yield threads


@pytest.fixture(scope="module")
def survey():
    return sb.synthetic.landstreamer(lines=3, shots=3, bearing=60)[0]


@pytest.fixture(scope="module")
def curves(survey):
    return sb.masw.pick_line(survey, step=12)


def results(tasks, executor, progress=False):
    with run_tasks(tasks, len(tasks), executor, progress, "Trying") as done:
        return list(done)


def refuse(message):
    warn("Doubtful.")
    raise sb.InputError(message)


def test_results_keep_their_order_when_later_tasks_finish_first(pool):
    second_is_done = threading.Event()
    tasks = [lambda: second_is_done.wait(30) and 1, lambda: second_is_done.set() or 2]
    assert results(tasks, pool) == [1, 2]


def test_without_an_executor_tasks_run_on_the_calling_thread():
    assert results([threading.get_ident], None) == [threading.get_ident()]


def test_tasks_are_drawn_only_as_results_are_taken(pool):
    drawn = []
    tasks = (drawn.append(i) or partial(int, i) for i in range(200))
    with run_tasks(tasks, 200, pool, False, "") as done:
        assert max(len(drawn) - i for i in done) == 4


def test_progress_is_shown(pool, capsys):
    results([partial(time.sleep, 0.12)] * 2, pool, progress=True)
    assert "Trying:  50%" in capsys.readouterr().err


def test_a_warning_comes_once_and_points_at_the_caller(pool):
    with pytest.warns(sb.DataWarning) as caught:
        results([partial(warn, text) for text in "ABAB"], pool)
    assert [str(each.message) for each in caught] == ["A", "B"]
    assert caught[0].filename == __file__


def test_the_first_error_comes_after_its_warnings_and_stops_the_rest(pool):
    ran = []
    tasks = [partial(refuse, n) for n in "AB"] + [partial(ran.append, 1)] * 50
    with pytest.warns(sb.DataWarning), pytest.raises(sb.InputError, match="^A$"):
        results(tasks, pool)
    assert len(ran) <= 2


@fresh_python.posix_only
def test_ctrl_c_cancels_the_tasks_that_have_not_begun():
    script = """
        from concurrent.futures import ThreadPoolExecutor
        from functools import partial
        from seisbridge._executors import run_tasks

        begun, queued, release = [], threading.Event(), threading.Event()

        def tasks():
            for index in range(50):
                if index == 3:  # two are running, and one waits in the pool
                    queued.set()
                yield partial(task, index)

        def task(index):
            begun.append(index)
            if index == 1 and queued.wait(30):
                os.kill(os.getpid(), signal.SIGINT)
            release.wait(30)

        with ThreadPoolExecutor(2) as pool:
            try:
                with run_tasks(tasks(), 50, pool, False, "") as done:
                    list(done)
            except KeyboardInterrupt:
                print("interrupted")
            release.set()
        print(sorted(begun))
    """
    assert fresh_python.run_interruptible(script).stdout == "interrupted\n[0, 1]\n"


@pytest.mark.parametrize("wrong", ["tcp://127.0.0.1:1", 4, ThreadPoolExecutor])
def test_what_is_no_executor_is_refused(wrong):
    with pytest.raises(sb.InputError, match="executor must be a dask"):
        results([int], wrong)


def test_a_pool_that_is_shut_down_is_refused(pool):
    pool.shutdown()
    with pytest.raises(sb.InputError, match="takes no tasks"):
        results([int], pool)


def test_a_worker_of_another_version_is_refused():
    parcel = _executors._Parcel(int)
    parcel.version = "0.0.1"
    assert "same version" in str(_executors.seisbridge_task(parcel).error)


def test_a_process_pool_gives_the_same_curves_until_it_breaks(survey, curves):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as processes:
        found = sb.masw.pick_line(survey, step=12, executor=processes)
        xr.testing.assert_identical(found, curves)
        for _ in range(2):
            with pytest.raises(BrokenExecutor, match="worker died.*Start a new pool"):
                results([partial(os._exit, 1)], processes)


@fresh_python.posix_only
def test_a_forking_pool_is_told_to_spawn():
    script = """
        from concurrent.futures import ProcessPoolExecutor
        from multiprocessing import get_context

        survey = sb.synthetic.landstreamer(shots=1)[0]
        with ProcessPoolExecutor(1, get_context("fork")) as pool:
            sb.masw.pick_line(survey, executor=pool)
    """
    assert "'spawn'" in fresh_python.run(script, status=1).stderr.splitlines()[-1]


def test_unlabelled_lines_with_mixed_traces_pick_alike(survey, pool):
    mixed = survey[np.random.default_rng(0).permutation(len(survey))]
    mixed.geometry["line"] = 1
    mixed.geometry["shot"] = mixed.geometry.groupby(["source_x", "source_y"]).ngroup()
    local = sb.masw.pick_line(mixed, step=12)
    assert len(set(local["line"].values)) == 3
    xr.testing.assert_identical(sb.masw.pick_line(mixed, step=12, executor=pool), local)


def test_lines_in_one_segy_file_pick_alike(survey, pool, tmp_path, monkeypatch):
    monkeypatch.setattr(_catalogue, "_BYTES_AT_ONCE", 100 * 4240)
    path, shot = tmp_path / "all.sgy", np.arange(len(survey)) // 48
    survey[np.argsort(shot % 3, kind="stable")].write(path)
    local = sb.masw.pick_line(sb.read(path, delay=-0.01), step=12)
    for executor in (None, pool):
        found = sb.masw.pick_line(path, step=12, delay=-0.01, executor=executor)
        xr.testing.assert_identical(found, local)


def test_a_line_of_nan_spoils_only_itself(survey, pool, tmp_path):
    path, spoilt = tmp_path / "all.sgy", survey.with_data(survey.data.copy())
    spoilt.data[spoilt.geometry["line"] == 2] = np.nan
    spoilt.write(path)
    found = []
    for executor in (None, pool):
        with pytest.warns(sb.DataWarning) as caught:
            found.append(sb.masw.pick_line(path, step=12, executor=executor))
        assert "NaN or infinite" in str(caught[0].message)
    xr.testing.assert_identical(*found)
    assert set(found[0]["line"].values[found[0]["reason"] == ""]) == {1, 3}


def test_a_survey_of_nan_is_the_same_error_on_workers(survey, pool, tmp_path):
    path, spoilt = tmp_path / "all.sgy", survey.with_data(survey.data.copy())
    spoilt.data[:] = np.nan
    spoilt.write(path)
    for executor in (None, pool):
        with pytest.raises(sb.InputError, match="Every sample .* channel 1 of all.sgy"):
            sb.masw.pick_line(path, step=12, executor=executor)


def test_workers_read_what_sb_read_reads(tmp_path, pool):
    """Mixed formats and lengths, and a table whose rows count through all files."""
    traces = [record_files.shot(-5, range(8), samples) for samples in (300, 400, 350)]
    for index in (0, 1):
        content = record_files.seg2(traces[index], {"DESCALING_FACTOR": 2})
        (tmp_path / f"{index}.dat").write_bytes(content)
    record_files.segy(tmp_path / "2.sgy", traces[2], TRACE_SAMPLE_INTERVAL=1000)
    table = pd.DataFrame({"source_x": [-5, -6, -7], "line": ["a", "b", "a"]})
    reading = {**AS_READ, "geometry": [table, {"receiver_spacing": 1}]}
    with pytest.warns(sb.DataWarning, match="padded"):
        whole = sb.read(tmp_path, **reading)
    with pytest.warns(sb.DataWarning, match="padded"):
        catalogue = Catalogue(tmp_path, pool, False, **reading)
    rows = np.r_[16:24, 0:4]
    (tmp_path / "1.dat").unlink()
    part = catalogue[rows].read()
    np.testing.assert_array_equal(part.data, whole.data[rows])
    pd.testing.assert_frame_equal(
        part.geometry[list(whole.geometry)], whole[rows].geometry
    )
    with pytest.raises(sb.InputError, match="cannot read .*1.dat.*same path"):
        results([catalogue[np.arange(8, 16)].read], pool)


def test_reading_options_are_not_ignored_for_a_survey(survey):
    with pytest.raises(sb.InputError, match="for reading files"):
        sb.masw.pick_line(survey, delay=0.1)


@pytest.mark.parametrize("known", ["nothing", "one log", "one station"])
def test_lines_invert_alike_though_they_share_depths_and_profiles(curves, pool, known):
    line = curves["line"]
    velocity = curves["velocity"].where((line != 2) & (curves["distance"] != 12))
    velocity = velocity.where((line == 1) | (curves["frequency"] > 20))
    order = np.random.default_rng(0).permutation(len(line))
    patchy = curves.assign(velocity=velocity).isel(station=order)
    options = {"layers": 4, "reversals": False}
    if known == "one log":
        options["vp"] = pd.DataFrame({"depth": [0, 3, 20], "vp": [400, 1600, 2400]})
    if known == "one station":
        vs = np.full((len(line), 2), np.nan)
        vs[np.argmax(patchy["line"].values == 3)] = 180, 900
        start = xr.Dataset({"vs": (("station", "depth"), vs)}, {"depth": [0, 20]})
        options.update(start=start, vp=3 * start["vs"])
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".* curves are missed")
        local = sb.masw.invert_line(patchy, **options)
        found = sb.masw.invert_line(patchy, executor=pool, **options)
    assert 0 < local["misfit"].count() < len(line)
    xr.testing.assert_identical(found, local)


@pytest.mark.parametrize(
    "command", ["section FILE", "attribute FILE --reference 0.1", "deamplify FILE"]
)
def test_without_dask_the_commands_say_how_to_get_it(command, monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "distributed", None)
    arguments = [__file__ if word == "FILE" else word for word in command.split()]
    arguments += ["-o", str(tmp_path / "out"), "--scheduler", "tcp://127.0.0.1:1"]
    assert 'pip install "dask[distributed]"' in run(*arguments, status=1)
    assert not (tmp_path / "out").exists()
