import numpy as np
import pandas as pd
import pytest
import xarray as xr

import seisbridge as sb
from seisbridge import formats

MODEL = pd.DataFrame(
    [[2.5, 360, 80, 1800], [0, 1400, 360, 1900]],
    columns=["thickness", "vp", "vs", "density"],
    dtype=float,
)
BOTH = (
    "# 1 Rayleigh dispersion mode(s)\n# Mode 0\n5 0.005\n"
    "# 2 Love dispersion mode(s)\n# Mode 0\n5 0.004\n# Mode 1\n9 0.002\n"
)


def saved(tmp_path, text):
    (tmp_path / "geopsy.txt").write_text(text)
    return tmp_path / "geopsy.txt"


def test_models_there_and_back(tmp_path):
    formats.write_geopsy_model(MODEL.assign(thickness=[2.5, np.nan]), tmp_path / "a")
    text = (tmp_path / "a").read_text()
    assert text == "2\n2.5 360 80 1800\n0 1400 360 1900\n"
    pd.testing.assert_frame_equal(formats.read_geopsy_model(tmp_path / "a"), MODEL)
    path = saved(tmp_path, f"# Layered model 0\n1\n0 2 1 3 50 25\n# next\n{text}")
    pd.testing.assert_frame_equal(formats.read_geopsy_model(path, index=1), MODEL)


@pytest.mark.parametrize(
    "text, cause",
    [
        ("1 300 100 2000\n0 400 200 2000\n", "number of layers"),
        ("99999999999\n0 400 200 2000\n", "but 1 follow"),
        ("1\n0 200 400 2000\n", "vp no greater than vs"),
        ("2\n0 300 100 2000\n0 400 200 2000\n", "layer 1 has no positive thickness"),
        ("1\n0 2 1 3\n1\n0 2 1 3\n", "2 models"),
    ],
)
def test_bad_models(tmp_path, text, cause):
    with pytest.raises(sb.InputError, match=cause):
        formats.read_geopsy_model(saved(tmp_path, text))


def test_modes_that_geopsy_computed(data, tmp_path):
    path = data / "field/fe_synthetic/model0_dispersion.txt"
    curve = formats.read_geopsy_curve(path)
    rows = np.loadtxt(path)
    assert curve["mode"].values.tolist() == [1, 2] and curve.attrs["wave"] == "rayleigh"
    np.testing.assert_allclose(curve.velocity, 1 / rows[:30, 1])
    assert curve.higher_velocity.count() == len(rows) - 30
    formats.write_geopsy_curve(curve, tmp_path / "back")
    np.testing.assert_allclose(np.loadtxt(tmp_path / "back"), rows)
    sb.save(curve, tmp_path / "curve.nc")


@pytest.mark.parametrize("deviation", ["factor", "slowness"])
def test_a_published_target_with_its_five_percent_floor(data, tmp_path, deviation):
    curve = formats.read_geopsy_curve(data / "field/wghs/published_site_curve.txt")
    assert float((curve.uncertainty / curve.velocity).min()) == pytest.approx(0.05)
    curve.attrs["wave"] = "love"
    formats.write_geopsy_curve(curve, tmp_path / "back", deviation=deviation)
    back = formats.read_geopsy_curve(tmp_path / "back")
    xr.testing.assert_allclose(back, curve)
    assert back.attrs["wave"] == "love"


def test_choosing_a_wave(tmp_path):
    love = formats.read_geopsy_curve(saved(tmp_path, BOTH), wave="love")
    np.testing.assert_array_equal(love.velocity, [250, np.nan])
    np.testing.assert_array_equal(love.higher_velocity, [[np.nan, 500]])


@pytest.mark.parametrize(
    "text, cause",
    [
        (BOTH, "wave="),
        ("5 200\n6 190\n", "slowness in s/m"),
        ("5 0.004\n5 0.002\n", "distinct"),
        ("# Mode 0\n5 0.004\n# Mode 0\n5 0.002\n", "2 curves"),
        ("# Mode 999999999\n5 0.004\n", "limit"),
        ("# 1 Rayleigh ellipticity mode(s)\n5 0.5\n", "ellipticity"),
    ],
)
def test_bad_curves(tmp_path, text, cause):
    with pytest.raises(sb.InputError, match=cause):
        formats.read_geopsy_curve(saved(tmp_path, text))
