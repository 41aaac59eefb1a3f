import pickle
import tracemalloc

import numpy as np
import pandas as pd
import pytest
import segyio
import xarray as xr
from command_line import run

import seisbridge as sb
from seisbridge import attributes
from seisbridge.attributes._cube import run_block, split
from seisbridge.attributes._dispersion import make_plan
from seisbridge.attributes._section import open_section


@pytest.fixture(scope="module")
def cube():
    return sb.synthetic.sandstone_cube((4, 5), dt=0.002)


@pytest.fixture(scope="module")
def places(cube):
    table = (
        cube[["top_time", "reference_time", "thickness"]].to_dataframe().reset_index()
    )
    return table.assign(x=table.x + 620_000, y=table.y + 6_074_000)


@pytest.fixture
def segy(cube, places, tmp_path):
    return write_cube(cube, places, tmp_path / "cube.sgy")


def write_cube(cube, places, path):
    geometry = places[["inline", "crossline"]].assign(cdp_x=places.x, cdp_y=places.y)
    traces = cube.amplitude.values.reshape(20, -1)[places.index]
    sb.Survey(traces, 0.002, geometry.reset_index(drop=True)).write(path)
    return path


def horizon(places, field):
    return places[["inline", "crossline"]].assign(time=places[field])


def samples_of(path):
    with segyio.open(path, ignore_geometry=True) as file:
        return file.trace.raw[:]


@pytest.mark.parametrize(
    "rows", [np.arange(20), np.random.default_rng(0).permutation(20)[:17]]
)
def test_streaming_equals_working_in_memory(cube, places, rows, tmp_path):
    path = write_cube(cube, places.iloc[rows], tmp_path / "cube.sgy")
    reference, top = horizon(places, "reference_time"), horizon(places, "top_time")
    streamed = attributes.dispersion_cube(
        path, reference, tmp_path / "out", horizon=top, block_traces=3
    )
    whole = attributes.dispersion(path, reference)
    xr.testing.assert_equal(sb.load(tmp_path / "out" / "dp.nc"), whole)
    expected = attributes.horizon_map(whole, top)
    xr.testing.assert_equal(streamed, expected.where(expected.dp.notnull()))
    direct = attributes.dispersion(cube, cube.reference_time).dp.values.reshape(20, -1)
    np.testing.assert_array_equal(samples_of(tmp_path / "out" / "dp.sgy"), direct[rows])


def test_a_block_pickles_without_its_samples(segy):
    file = sb.formats.SegyFile(segy)
    plan = make_plan(open_section(file), 0.145, {})
    (block,) = split(file, plan, None, [(5, 20)], 1)
    sent = pickle.dumps((run_block, block))
    assert len(sent) < 15 * 4 * file.samples / 2
    function, received = pickle.loads(sent)
    done = pickle.loads(pickle.dumps(function(received)))
    expected = attributes.dispersion(segy, 0.145).dp.values.reshape(20, -1)[5:]
    np.testing.assert_array_equal(done.volumes["dp"], expected)


def test_memory_does_not_hold_the_cube(tmp_path):
    traces = np.random.default_rng(0).standard_normal((1200, 1000), np.float32)
    sb.Survey(traces, 0.004, {"cdp": np.arange(1200)}).write(tmp_path / "line.sgy")
    options = {"frequency": 45, "horizon": 2, "block_traces": 40}
    attributes.dispersion_cube(tmp_path / "line.sgy", 1, tmp_path, **options)
    tracemalloc.start()
    attributes.dispersion_cube(tmp_path / "line.sgy", 1, tmp_path, **options)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < traces.nbytes / 2


@pytest.mark.parametrize(
    "columns, header, factor, separator",
    [
        (["inline", "crossline"], "IL,XL,TWT (ms)", 1e3, ","),
        (["x", "y"], "Easting;Northing;time", 1, ";"),
        (["x", "y"], None, 1, " "),
        (["inline", "crossline"], None, 1, "\t"),
        (["inline", "crossline", "x", "y"], None, 1, " "),
    ],
)
def test_horizon_files_land_on_their_traces(
    cube, places, segy, columns, header, factor, separator
):
    table = places[columns].assign(time=factor * places.top_time)
    table.loc[7, "time"] = -999.25
    text = table.drop(12)[::-1].to_csv(sep=separator, header=False, index=False)
    path = segy.with_name("top.xyz")
    path.write_text(f"{header}\n{text}" if header else text)
    found = attributes.horizon_map(attributes.dispersion(segy, 0.145), path)
    expected = places.top_time.mask(places.index.isin([7, 12]))
    np.testing.assert_allclose(found.horizon_time.values.ravel(), expected)


def test_blanks_and_commas_in_cells_do_not_hide_the_header(tmp_path):
    path = tmp_path / "top.csv"
    path.write_text('inline,crossline,twt_ms\n"1,069","1,155",221.45\n')
    assert attributes.read_horizon(path).inline[0] == 1069
    path.write_text("inline,crossline,twt_ms\n1069,1155,221.45 ms\n")
    with pytest.raises(sb.InputError, match="line 2: time '221.45 ms'"):
        attributes.read_horizon(path)


def test_doubtful_horizons_are_named(places, segy):
    result, top = attributes.dispersion(segy, 0.145), horizon(places, "top_time")
    with pytest.raises(sb.InputError, match="more than one time at inline 1"):
        attributes.horizon_map(result, pd.concat([top, top.assign(time=0.1)]))
    top.loc[3, "time"] = 9
    with pytest.warns(sb.DataWarning, match="on 1 of 20 traces"):
        assert attributes.horizon_map(result, top).dp.count() == 19


def test_penobscot_with_the_seabed_as_reference(data):
    folder = data / "field" / "penobscot"
    result = attributes.dispersion(
        folder / "penobscot_xl1155.sgy", folder / "seabed.csv"
    )
    dp, picked = result.dp.values, result.reference_time.notnull().values
    assert picked.sum() == 529 and np.isnan(dp[~picked]).all()
    assert not np.isinf(dp).any() and not np.isinf(result.dp_centre).any()
    muted = np.cumsum(result.amplitude.values != 0, axis=1) == 0
    assert muted[picked].any() and np.isnan(dp[muted]).all()
    assert np.isfinite(dp[picked, 100:1400]).all()
    seabed = attributes.horizon_map(result, folder / "seabed.csv", window=(0, 0))
    below = abs(result.dp_centre.sel(time=slice(0.5, 1.5)))
    assert abs(seabed.dp_centre).median() < below.median() / 3


@pytest.mark.parametrize("name", ["f3.sgy", "f3-lsb.sgy"])
def test_f3_streams(data, tmp_path, name):
    path = data / "formats" / "segyio" / name
    found = attributes.dispersion_cube(path, 0.13, tmp_path, horizon=0.22)
    result = sb.load(tmp_path / "dp.nc")
    live = result.amplitude.sel(time=slice(0.11, 0.15)).any("time")
    assert live.shape == (23, 18) and live.sum() == 413
    assert (np.isfinite(found.dp) == live).all() and not np.isinf(result.dp).any()
    muted = np.cumsum(result.amplitude.values != 0, axis=-1) == 0
    assert muted.any() and np.isnan(result.dp.values[muted]).all()
    assert np.isfinite(result.dp.values[live.values[..., None] & ~muted]).mean() > 0.99
    copy = sb.read(tmp_path / "dp.sgy")
    np.testing.assert_array_equal(
        copy.data, result.dp.fillna(0).values.reshape(414, -1)
    )


def test_the_command_maps_calibrates_and_replays(cube, places, segy, tmp_path):
    reference, holes, out = (
        tmp_path / "coal.xyz",
        tmp_path / "holes.csv",
        tmp_path / "a",
    )
    np.savetxt(reference, places[["x", "y", "reference_time"]] * [1, 1, 1000])
    places[::4].assign(inflow=[3, 9, 4, 20, 11]).to_csv(holes, index=False)
    options = ["--reference", reference, "--horizon", 0.0667, "--boreholes", holes]
    done = run("attribute", segy, *options, "--horizon-unit", "ms", "-o", out)
    assert "Leave-one-out" in done
    pictures = {path.stem for path in out.glob("*.png")}
    assert pictures == {"section", "map", "calibration"}
    result = attributes.dispersion(cube, cube.reference_time)
    expected = attributes.horizon_map(result, 0.0667).dp.values.ravel()
    np.testing.assert_allclose(pd.read_csv(out / "map.csv").dp, expected, rtol=1e-6)
    detuned = attributes.detune(
        sb.load(out / "map.nc"), places, sb.synthetic.sandstone_layers()
    )
    assert (
        np.corrcoef(detuned.dp_detuned.values.flat, cube.saturation.values.flat)[0, 1]
        > 0.8
    )
    run("attribute", "--settings", out / "settings.json", "-o", tmp_path / "b")
    assert (tmp_path / "b" / "dp.sgy").read_bytes() == (out / "dp.sgy").read_bytes()


@pytest.mark.parametrize(
    "options, cause",
    [
        ("--reference 0.145 --band 20,300", "Nyquist"),
        ("--reference 145", "off the section"),
        ("--reference 0.145 --horizon 7", "horizon lies off the section"),
        ("--reference missing.csv", "no such file"),
        ("--reference 0.145 --window 0,0.01", "need a horizon"),
    ],
)
def test_the_command_fails_cleanly(segy, tmp_path, options, cause):
    done = run(
        "attribute", segy, *options.split(), "-o", tmp_path / "out", status=(1, 2)
    )
    assert cause in done
    assert not list(tmp_path.glob("out/*"))


def test_the_input_is_never_overwritten(segy):
    path = segy.rename(segy.with_name("dp.sgy"))
    before = path.read_bytes()
    with pytest.raises(sb.InputError, match="input"):
        attributes.dispersion_cube(path, 0.145, path.parent)
    run("attribute", path, "--reference", 0.145, "-o", path.parent, status=1)
    assert path.read_bytes() == before and list(path.parent.iterdir()) == [path]
