import pickle
import warnings

import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose

import field_sites
import profiles
import seisbridge as sb

MODEL = profiles.random_model("few layers", 1)
CURVE = profiles.curve_of(MODEL)
GATHERS = ("*", "46m_2m_-10m", "46m_2m_-20m", "60m_Xm_-10m")


def invert(curve=CURVE, **options):
    return sb.masw.invert(curve, members=64, **options)


@pytest.mark.filterwarnings("ignore::seisbridge.DataWarning")
def test_fifty_random_profiles_with_two_percent_noise():
    errors, hits = [], []
    for seed in range(50):
        model = profiles.random_model(profiles.KINDS[seed % 4], seed)
        profile = sb.masw.invert(profiles.curve_of(model, seed=seed))
        error, hit = profiles.scores(profile, model)
        errors.append(np.median(abs(error)))
        hits.append(hit.mean())
    assert np.median(errors) < 0.04 and 0.8 <= np.mean(hits) <= 0.97


@pytest.mark.parametrize("gather", GATHERS)
@pytest.mark.parametrize("number", [0, 1])
def test_finite_element_records_to_five_percent(data, number, gather):
    curve = sb.masw.pick(field_sites.fe_synthetic(data, number, gather))
    error, _ = profiles.scores(
        sb.masw.invert(curve), field_sites.fe_model(data, number)
    )
    assert abs(error).max() < 0.05


@pytest.mark.parametrize("gather", GATHERS)
@pytest.mark.parametrize("number", [2, 3])
def test_reversals_give_a_right_answer_or_a_warning(data, number, gather):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        profile = invert(sb.masw.pick(field_sites.fe_synthetic(data, number, gather)))
    error, _ = profiles.scores(profile, field_sites.fe_model(data, number))
    assert abs(error).max() < 0.05 or (caught and profile.attrs["doubts"])


def test_the_predicted_curve_and_averages_are_those_of_the_profile():
    profile = invert()
    depth = profile.depth.values
    thickness = np.diff(np.r_[0, (depth[1:] + depth[:-1]) / 2])
    layers = (thickness, profile.vp, profile.vs.values, profile.density)
    expected = sb.dispersion.phase_velocity(profile.frequency, *layers)
    assert_allclose(profile.predicted, expected, rtol=1e-5)
    assert_allclose(profile.vs_average[1:], profiles.time_average(layers, depth[1:]))
    assert float(profile.vs30) == pytest.approx(float(sb.site.vs30(profile)))
    assert ((profile.vs_low <= profile.vs) & (profile.vs <= profile.vs_high)).all()
    assert profile.misfit < 1.2


@pytest.mark.parametrize(
    "curves",
    [
        profiles.curve_of(MODEL, wave="love"),
        [CURVE, profiles.curve_of(MODEL, mode=1, seed=2)],
        [CURVE, profiles.curve_of(MODEL, wave="love", seed=1)],
    ],
)
@pytest.mark.parametrize("method", ["monte-carlo", "least-squares"])
def test_love_waves_and_higher_modes(curves, method):
    profile = invert(curves, method=method)
    error, hit = profiles.scores(profile, MODEL)
    assert np.median(abs(error)) < 0.03 and hit.mean() > 0.6
    assert ("other_predicted" in profile) == isinstance(curves, list)
    assert len(sb.plot.fit(profile).lines) >= 2


def test_known_vp_and_interfaces_are_kept_and_help():
    interfaces = np.cumsum(MODEL[0])
    log = np.repeat(np.r_[0, interfaces, 99], 2)[1:-1], np.repeat(MODEL[1], 2)
    profile = invert(vp=log, interfaces=interfaces, layers=len(MODEL[2]))
    assert_allclose(profile.best_thickness[:-1], MODEL[0])
    assert_allclose(profile.best_vp, MODEL[1])
    assert abs(profiles.scores(profile, MODEL)[0]).max() < 0.02


def test_the_other_constraints_hold_in_every_model():
    wet = invert(water_table=3.0)
    assert (wet.vp_low.sel(depth=slice(3.01, None)) >= 1500).all()
    assert (wet.vp_high.sel(depth=slice(0, 2.9)) < 1500).all()
    fixed = invert(poisson=0.495)
    assert_allclose(fixed.best_vp, profiles.vp_of(fixed.best_vs, 0.495))
    with pytest.warns(sb.DataWarning, match="held by its bounds"):
        bounded = invert(vs_bounds=(150, 360), reversals=False).ensemble
    assert 150 <= bounded.min() and bounded.max() <= 360
    assert (bounded.diff("depth") >= 0).all()


def test_a_buried_soft_layer_is_found_with_a_warning():
    model = ([3, 5], [520, 300, 900], [260.0, 150, 420], [1900] * 3)
    with pytest.warns(sb.DataWarning, match="reversals were allowed"):
        profile = invert(profiles.curve_of(model, noise=0.01))
    assert profile.vs.interp(depth=5.5) == pytest.approx(150, rel=0.03)
    assert profile.vs[0] > 1.1 * profile.vs.min() and profile.misfit < 1.2


@pytest.mark.parametrize(
    "vs, classes", [(150, "ED"), (250, "DC"), (500, "CB"), (1000, "BA"), (1800, "AA")]
)
def test_site_classes_and_the_flag_on_vs30(vs, classes):
    model = ([], [1.9 * vs], [vs], [1900])
    for longest, is_extrapolated in ((25, True), (120, False)):
        frequency = vs / np.geomspace(3, longest, 20)
        profile = invert(profiles.curve_of(model, 0, frequency=frequency))
        assert profile.nehrp_class.item() + profile.eurocode_class.item() == classes
        assert profile.vs30_extrapolated == is_extrapolated


def test_results_repeat_on_any_threads_and_survive_saving(tmp_path):
    profile = invert(threads=1)
    xr.testing.assert_identical(profile, invert(threads=3))
    assert not profile.vs.equals(invert(seed=1).vs)
    profile.to_netcdf(tmp_path / "profile.nc")
    xr.testing.assert_identical(sb.load(tmp_path / "profile.nc"), profile)
    xr.testing.assert_identical(pickle.loads(pickle.dumps(profile)), profile)


@pytest.mark.parametrize(
    "options, cause",
    [
        ({"curve": CURVE / 1000}, "Give both in m/s"),
        ({"curve": CURVE.isel(frequency=slice(3))}, "picks at 3 frequencies"),
        ({"curve": CURVE.drop_vars("velocity")}, "no velocity"),
        ({"poisson": 0.5}, "poisson must be"),
        ({"vs_bounds": (0.1, 0.9)}, "vs_bounds"),
        ({"vp": 1.5}, "vp, in m/s"),
        ({"water_table": -1}, "water_table"),
        ({"interfaces": [1, 2], "layers": 2}, "layers"),
        ({"density": 1.9}, "density"),
    ],
)
def test_bad_input_names_its_cause(options, cause):
    with pytest.raises(sb.InputError, match=cause):
        invert(**options)
