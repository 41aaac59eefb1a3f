"""What crosses the bridge: arrays, settings, errors and warnings."""

import gc
import logging
import os
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays

import seisbridge as sb
from seisbridge._runtime import _host, call
from seisbridge._runtime._arrays import ArrayParameter, prepare

MODEL = ([5], [400, 900], [200, 450], [1800, 2000])


def misaligned(array):
    moved = np.zeros(array.nbytes + 1, np.uint8)[1:].view(array.dtype)
    moved[:] = array.ravel()
    return moved.reshape(array.shape)


def read_only(array):
    array = array.copy()
    array.flags.writeable = False
    return array


LAYOUTS = {
    "swapped": lambda a: a.astype(a.dtype.newbyteorder()),
    "fortran": np.asfortranarray,
    "strided": lambda a: np.repeat(a, 2, axis=-1)[..., ::2],
    "backward": lambda a: a[::-1].copy()[::-1],
    "misaligned": misaligned,
    "read-only": read_only,
}
CONTAINERS = [np.asarray, np.ndarray.tolist, np.ma.array, xr.DataArray, pd.DataFrame]
tables = arrays.arrays(
    st.sampled_from(["f2", "f4", "f8", "g", "i1", "i4", "i8", "u2"]),
    arrays.array_shapes(min_dims=2, max_dims=2, max_side=19),
    elements=st.integers(0, 120),
)


@settings(max_examples=80)
@given(tables, st.lists(st.sampled_from(list(LAYOUTS))), st.sampled_from(CONTAINERS))
def test_the_core_sees_the_same_numbers_in_any_layout(table, layouts, container):
    given = table
    for layout in layouts:
        given = LAYOUTS[layout](given)
    coded, back = np.empty(table.shape, "i4"), np.empty(table.shape, "f4")
    call("Formats.EncodeIbm", samples=container(given), big_endian=True, records=coded)
    call("Formats.DecodeIbm", records=coded, big_endian=True, samples=back)
    np.testing.assert_array_equal(back, table)
    np.testing.assert_array_equal(given, table)


@pytest.mark.filterwarnings("ignore:elementwise comparison")
@settings(max_examples=150)
@given(
    arrays.arrays(
        arrays.scalar_dtypes() | arrays.unicode_string_dtypes(max_len=3),
        arrays.array_shapes(min_dims=0, min_side=0, max_side=3),
    ),
    st.sampled_from(["f8", "f4", "i4", "i8", "u1", "b1", "c16"]),
    st.sampled_from([1, 2]),
)
def test_any_array_is_refused_or_laid_out_as_declared(array, dtype, dimensions):
    try:
        ready = prepare(
            "x", array.T, ArrayParameter(np.dtype(dtype), dimensions, False)
        )
    except sb.InputError as error:
        assert str(error).startswith("x ")
        return
    assert (ready.dtype, ready.ndim, ready.size) == (dtype, dimensions, array.size)
    assert ready.flags.c_contiguous and ready.flags.aligned and ready.dtype.isnative
    if ready.dtype.kind in "iub":
        np.testing.assert_array_equal(ready, array.T)


@pytest.mark.parametrize(
    "spoil",
    [*LAYOUTS.values(), np.ravel, np.ndarray.tolist, lambda a: a.astype("i8")],
    ids=[*LAYOUTS, "flat", "list", "wider"],
)
def test_an_output_is_never_converted(spoil):
    records = spoil(np.zeros((3, 4), "i4"))
    with pytest.raises(TypeError, match="records must be a writable"):
        call(
            "Formats.EncodeIbm",
            samples=np.ones((3, 4)),
            big_endian=True,
            records=records,
        )
    assert not np.any(records)


@settings(max_examples=150)
@given(
    st.sampled_from(["frequency", "thickness", "vp", "vs", "density", "curves"]),
    arrays.array_shapes(max_dims=2, min_side=0, max_side=10),
)
def test_a_wrong_shape_is_refused_and_nothing_is_written_beyond_it(name, shape):
    arguments = dict(
        zip(["thickness", "vp", "vs", "density"], map(np.atleast_2d, MODEL))
    )
    arguments.update(frequency=np.arange(1.0, 10), curves=np.zeros((1, 9)))
    arguments[name] = np.resize(arguments[name], shape)
    size = arguments["curves"].size
    memory = np.full(size + 64, -1.0)
    arguments["curves"] = memory[32:-32].reshape(arguments["curves"].shape)
    try:
        call("Dispersion.PhaseVelocity", wave="love", mode=0, quick=True, **arguments)
        assert (memory != -1).sum() == size == 9
    except (sb.InputError, TypeError):
        assert (memory == -1).all()
    assert (memory[:32] == -1).all() and (memory[-32:] == -1).all()


def test_too_many_values_are_refused_before_they_are_copied():
    huge = np.broadcast_to(np.float64(1), (2**20, 2**20))
    with pytest.raises(sb.InputError, match="at most 2,147,483,647 values"):
        call("Formats.EncodeIbm", samples=huge, big_endian=True)


junk = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text() | st.binary(),
    lambda inner: st.lists(inner) | st.dictionaries(st.text() | st.binary(), inner),
    max_leaves=3,
)


@settings(max_examples=150)
@given(st.sampled_from(["wave", "mode", "threads"]), junk)
def test_any_setting_gives_a_result_or_an_input_error(name, value):
    try:
        assert sb.dispersion.phase_velocity([10], *MODEL, **{name: value}).shape == (1,)
    except sb.InputError as error:
        assert "Exception" not in str(error) and error.__cause__ is None


def test_bad_input_on_a_worker_thread_is_one_plain_line():
    vs = np.tile([200.0, 450], (500, 1))
    vs[321, 0] = -1
    with pytest.raises(sb.InputError, match="vs") as caught:
        sb.dispersion.phase_velocity([10], [5], [400, 900], vs, 1900, threads=4)
    assert "\n" not in str(caught.value) and caught.value.__context__ is None


@pytest.mark.parametrize(
    "entry, arguments", [("Runtime.Describe", {"colour": 1}), ("Runtime.Absent", {})]
)
def test_a_fault_keeps_its_stack_trace_for_the_log(entry, arguments, caplog):
    with caplog.at_level(logging.DEBUG, "seisbridge"):
        with pytest.raises(RuntimeError, match="fault in SeisBridge") as caught:
            call(entry, **arguments)
    assert "\n" not in str(caught.value) and caught.value.__context__ is None
    assert "at SeisBridge.Interop" in caplog.text


def test_threads_do_not_disturb_each_other():
    def solve(seed):
        vs = np.sort(np.random.default_rng(seed).uniform(100, 600, (20, 4)))
        if seed % 5 == 0:
            with pytest.raises(sb.InputError):
                sb.dispersion.phase_velocity([5], [2, 3, 4], vs, -vs, 1900)
        return sb.dispersion.phase_velocity([5, 20, 50], [2, 3, 4], 2 * vs, vs, 1900)

    with ThreadPoolExecutor(8) as pool:
        together = list(pool.map(solve, range(200)))
    np.testing.assert_array_equal(together, [solve(seed) for seed in range(200)])


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_memory_is_flat_over_ten_thousand_calls():
    def resident_after(calls):
        for index in range(calls):
            sb.dispersion.phase_velocity([10, 50], *MODEL)
            if index % 10 == 0:
                call("Runtime.Describe")
                with pytest.raises(sb.InputError):
                    sb.dispersion.phase_velocity([-1], *MODEL)
        gc.collect()
        pages = int(Path("/proc/self/statm").read_text().split()[1])
        return pages * os.sysconf("SC_PAGE_SIZE"), sys.getallocatedblocks()

    before, after = resident_after(4000), resident_after(10_000)
    assert after[0] - before[0] < 4e6
    assert after[1] - before[1] < 1000


def test_a_bar_is_shown_only_when_asked_for_or_watched(capsys, monkeypatch):
    monkeypatch.setattr("seisbridge._runtime._waiting._QUIET_SECONDS", 0)
    monkeypatch.delitem(sys.modules, "ipykernel", raising=False)
    vs = np.tile([200.0, 450], (5000, 1))
    for progress, is_shown in [(False, False), (None, False), (True, True)]:
        sb.dispersion.phase_velocity(
            np.arange(1, 60), [5], [400, 900], vs, 1900, progress=progress
        )
        assert ("Dispersion:" in capsys.readouterr().err) == is_shown


@pytest.mark.parametrize(
    "platform, library, text",
    [
        ("linux", "libhostfxr.so", "Zürich".encode()),
        ("darwin", "libhostfxr.dylib", "Zürich".encode()),
        ("win32", "hostfxr.dll", "Zürich"),
    ],
)
def test_each_platform_has_its_library_and_string_width(platform, library, text):
    assert _host.hostfxr_name(platform) == library
    assert _host.host_text("Zürich", platform).value == text


def test_a_missing_core_and_an_unknown_python_are_named(monkeypatch, tmp_path):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "version_info", (3, 10, 0))
        with pytest.raises(RuntimeError, match="3.11 to 3.15, not on 3.10"):
            _host._check_installation()
    monkeypatch.setattr(_host, "FOLDER", tmp_path)
    with pytest.raises(RuntimeError, match="./run setup"):
        _host._check_installation()
