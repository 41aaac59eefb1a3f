import numpy as np
import pandas as pd
import pytest
import refraction_cases as cases
import xarray as xr

import seisbridge as sb
from seisbridge.refraction import checkerboard, rays, tomography, traveltimes

LINE = cases.pairs(np.arange(0, 61, 6.0), np.arange(0, 61, 2.0))
PICKS = cases.noisy(LINE, cases.gradient_times(cases.offsets(LINE), 400, 40))
COARSE = {"cell_width": 2}


@pytest.fixture(scope="module")
def tomogram():
    return tomography(PICKS, **COARSE)


def error_of(result):
    ratio = result.vp / (400 + 40 * (result.surface - result.z))
    return float(abs(ratio - 1).where(~result.extrapolated).median())


def test_forward_times_match_the_exact_solutions(data):
    assert max(cases.forward_errors(data).values()) < 3e-4


@pytest.mark.parametrize("seed", range(3))
def test_times_are_reciprocal_and_obey_the_triangle_inequality(seed):
    rng = np.random.default_rng(seed)
    vp = cases.section(lambda x, d: rng.uniform(300, 3000, (10, 22)), 20, 10)
    x, z = rng.uniform(0, 20, 6), rng.uniform(-9, 0, 6)
    ends = cases.pairs(x, x).assign(source_z=np.repeat(z, 6), receiver_z=np.tile(z, 6))
    time = traveltimes(vp, ends).reshape(6, 6)
    assert time == pytest.approx(time.T, rel=1e-4)
    assert (time[:, None] <= time[:, :, None] + time[None] + 1e-6).all()


def test_rays_go_round_a_valley_and_not_through_the_air():
    vp = cases.section(lambda x, d: np.where(d > 10 - abs(x - 20), 1e3, np.nan), 40, 20)
    ground = {"x": [0, 10, 20, 30, 40], "z": [0, 0, -10, 0, 0]}
    time = traveltimes(vp, {"source_x": 10, "receiver_x": 30}, topography=ground)
    assert time == pytest.approx(2 * np.hypot(10, 10) / 1e3, rel=0.005)


def test_elliptical_times_are_exact():
    ends = {"source_x": 0, "source_z": 0, "receiver_x": [18, 9, 0], "receiver_z": -9}
    time = traveltimes(cases.section(lambda x, d: 1e3, 20, 10), ends, anisotropy=1.2)
    assert time == pytest.approx(np.hypot([15, 7.5, 0], 9) / 1e3, rel=0.003)


@pytest.mark.parametrize("case", ["koenigsee_abserr", "jmulda", "example_topo"])
def test_field_picks_are_fitted_as_well_as_by_pygimli(data, case):
    ours, theirs, difference = cases.beside_saved_pygimli(data, case)
    assert ours.chi2 <= max(1, 1.1 * theirs["chi2"])
    assert difference < 0.2


def test_the_large_synthetic_is_recovered_better_than_by_pygimli(data):
    ours = cases.beside_saved_pygimli(data, "synthetic_large")[0]
    error, theirs = cases.synthetic_large_error(data, ours)
    assert ours.chi2 <= 1.1 and error < theirs


def test_a_gradient_is_recovered_with_its_coverage(tomogram):
    assert error_of(tomogram) < 0.02
    assert tomogram.gradient.sel(z=slice(-8, -2)).median() == pytest.approx(
        40, rel=0.15
    )
    assert tomogram.extrapolated[0].all() and not tomogram.extrapolated[-1].any()
    legs = rays(tomogram).groupby("pick").diff()
    assert np.hypot(legs.x, legs.z).sum() == pytest.approx(
        float(tomogram.coverage.sum())
    )


def test_a_saved_tomogram_predicts_its_own_times(tomogram, tmp_path):
    sb.save(tomogram, tmp_path / "t.nc")
    time = traveltimes(sb.load(tmp_path / "t.nc"), PICKS)
    assert time == pytest.approx(tomogram.predicted.values, abs=1e-7)


def test_the_result_ignores_threads_and_the_origin(tomogram):
    assert tomography(PICKS, threads=1, **COARSE).vp.equals(tomogram.vp)
    moved = PICKS.assign(source_z=900, receiver_z=900)
    moved[["source_x", "receiver_x"]] += 5e5
    assert tomography(moved, **COARSE).vp.values == pytest.approx(
        tomogram.vp.values, rel=0.02
    )


def test_a_steep_slope_with_buried_receivers():
    hole = cases.pairs([0, 30, 60], [40.0] * 5).assign(
        depth=np.tile(range(2, 11, 2), 3)
    )
    picks = pd.concat([LINE.assign(depth=0), hole], ignore_index=True)
    picks["source_z"] = 0.7 * picks.source_x
    picks["receiver_z"] = 0.7 * picks.receiver_x - picks.depth
    distance = np.hypot(cases.offsets(picks), picks.source_z - picks.receiver_z)
    below = 400 + 40 * picks.depth
    gradient = 40 * np.hypot(1, 0.7)
    time = np.arccosh(1 + (gradient * distance) ** 2 / (800 * below)) / gradient
    result = tomography(cases.noisy(picks, time), **COARSE)
    assert result.surface.values == pytest.approx(0.7 * result.x.values)
    assert result.vp.where(result.z > result.surface).isnull().all()
    assert error_of(result) < 0.04


def test_wild_missing_and_zero_picks_do_no_harm():
    picks = PICKS.copy()
    picks.loc[5::25, "time"] += 0.02
    picks.loc[[7, 8], "time"] = [np.nan, 0]
    with pytest.warns(sb.DataWarning, match="misses its picks"):
        result = tomography(picks, **COARSE)
    assert error_of(result) < 0.025 and np.isfinite(result.predicted).all()
    assert result.weight[5::25].max() < 0.1 and not result.weight[[0, 7, 8]].any()


def test_bounds_hold():
    with pytest.warns(sb.DataWarning, match="held at its bounds"):
        vp = tomography(PICKS, bounds=(450, 700), iterations=4, **COARSE).vp
    assert 449.99 < vp.min() and vp.max() < 700.01


def test_a_checkerboard_returns_where_there_are_rays(tomogram):
    test = checkerboard(tomogram, width=15, height=6)
    assert test.semblance.sel(z=slice(-4, 0)).median() > 0.8
    assert test.semblance[0].median() < 0.7
    xr.testing.assert_identical(test, checkerboard(tomogram, width=15, height=6))


@pytest.mark.parametrize(
    "picks, options, cause",
    [
        (PICKS.assign(time=1e3 * PICKS.time), {}, "must be in s"),
        (PICKS[:2], {}, "at least 3 picks"),
        (PICKS.drop(columns="time"), {}, "time"),
        (PICKS, {"cell_width": 1e-4}, "over the limit"),
        (PICKS, {"bounds": (900, 300)}, "bounds"),
        (PICKS, {"error": 0}, "error must be positive"),
        (PICKS, {"topography": {"x": [0, 60], "z": -50}}, "above the ground"),
    ],
)
def test_bad_input_names_its_cause(picks, options, cause):
    with pytest.raises(sb.InputError, match=cause):
        tomography(picks, **options)


def test_a_ray_may_leave_the_stretch_between_its_sensors():
    x, z = np.arange(0.25, 30, 0.5), -np.arange(0.25, 40, 0.5)
    vp = xr.DataArray(np.where(x > 14, 4000.0, 400) + 0 * z[:, None], {"z": z, "x": x})
    places = {"source_x": 10, "source_z": 0, "receiver_x": 10, "receiver_z": -35}
    head_wave = 35 / 4000 + 2 * 4 * np.sqrt(400.0**-2 - 4000.0**-2)
    time = sb.refraction.traveltimes(vp, pd.DataFrame([places]))
    assert time == pytest.approx([head_wave], rel=0.01)
