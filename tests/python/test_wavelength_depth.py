import lines
import numpy as np
import profiles
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.cluster import hierarchy

import seisbridge as sb

DEPTH = np.arange(0, 60, 0.25)


def median_error(result, truth, name):
    return np.median(abs(lines.errors(result, truth, name)))


def gradient(poisson, scale=1.0):
    """Its exact curve and its true profile."""
    vs = scale * (160 + 28 * DEPTH**0.7)
    thickness = np.diff(np.r_[0, (DEPTH[1:] + DEPTH[:-1]) / 2])
    model = (thickness, profiles.vp_of(vs, poisson), vs, 1900)
    curve = profiles.curve_of(model, 0, frequency=scale * np.geomspace(7, 70, 40))
    return curve, xr.Dataset({"vs": ("depth", vs)}, {"depth": DEPTH}), model


def scaled_curves(factors):
    curve = gradient(0.33)[0]
    frequency = np.geomspace(3, 200, 120)
    rows = [
        np.interp(frequency, a * curve.frequency, a * curve.velocity, np.nan, np.nan)
        for a in factors
    ]
    return xr.Dataset(
        {"velocity": (("station", "frequency"), rows)}, {"frequency": frequency}
    )


def test_the_synthetic_line_and_the_honesty_of_its_vp():
    result, truth = lines.streamer_transform(), lines.streamer_curves()[1]
    assert median_error(result, truth, "vs_average") < 0.03
    assert result.attrs["vp_status"] == result.vp.attrs["status"] == "prior-dependent"
    true = lines.truth_at(truth, result).vp_average.values
    held = (result.vp_average_low <= true) & (true <= result.vp_average_high)
    assert held.values[result.vp_average.notnull()].mean() > 0.8
    assert 0.05 <= result.poisson.min() and result.poisson.max() <= 0.495
    assert "Prior-dependent" in sb.plot.section(result, "vp").texts[0].get_text()


@pytest.mark.parametrize("kind", ["borehole", "unplaced", "tomogram"])
def test_an_anchor_gives_vp(kind):
    curves, truth = lines.streamer_curves()
    borehole = truth.vp.isel(station=90)
    section = truth.vp.swap_dims(station="x").reset_coords(drop=True)
    cells = section.coarsen(depth=2, boundary="trim").min()
    anchor = {
        "borehole": borehole,
        "unplaced": (borehole.depth.values, borehole.values),
        "tomogram": cells.assign_coords(depth=100 - cells.depth).rename(depth="z"),
    }[kind]
    result = sb.wd.transform(curves, anchor=anchor)
    assert median_error(result, truth, "vp_average") < 0.05
    assert median_error(result, truth, "vs_average") < 0.03
    assert result.attrs["vp_status"] == "anchored" and "vp_low" not in result
    assert not sb.plot.section(result, "vp").texts
    # A borehole's rock is not copied to where the ground is soil.
    true = lines.truth_at(truth, result).vp.values
    is_false_rock = (result.vp > 2100) & (true < 1700)
    assert is_false_rock.values[result.vp_resolved].mean() < 0.01
    assert result.vp_resolved.sel(depth=5).all()


def test_an_anchor_in_dry_ground_follows_vs():
    curves, truth = lines.varying_line("gradient", 1, stations=30)
    result = sb.wd.transform(curves, anchor=truth.vp.isel(station=3))
    assert median_error(result, truth, "vp_average") < 0.02


@pytest.mark.parametrize("poisson", [0.2, 0.33, 0.45])
def test_the_true_profile_gives_the_true_poissons_ratio(poisson):
    curve, profile, model = gradient(poisson)
    related = sb.wd.relationship(curve, profile)
    assert_allclose(related.poisson.dropna("depth"), poisson, atol=0.004)
    assert related.poisson.median() == pytest.approx(poisson, abs=0.002)
    assert (related.wavelength.dropna("depth").diff("depth") > 0).all()
    neighbour, _, model = gradient(poisson, 1.15)
    found = sb.wd.time_average(neighbour, related).isel(station=0).dropna("depth")
    assert found.sizes["depth"] > 30
    assert_allclose(found.vs_average, profiles.time_average(model, found.depth), 0.002)
    assert_allclose(
        found.vp_average, profiles.time_average(model, found.depth, 1), 0.02
    )


@pytest.mark.parametrize(
    "prior, vs_bias, vp_bias", [(0.2, 0.06, -0.13), (0.33, 0, 0), (0.45, -0.04, 0.63)]
)
def test_without_an_anchor_the_prior_comes_back(prior, vs_bias, vp_bias):
    curve, _, model = gradient(0.33)
    found = sb.wd.transform(curve, poisson=prior).isel(station=0, reference=0)
    assert found.apparent_poisson.median() == pytest.approx(prior, abs=0.01)
    depth = found.depth.values[1:]
    for name, column, bias in (("vs", 2, vs_bias), ("vp", 1, vp_bias)):
        ratio = found[f"{name}_average"][1:] / profiles.time_average(
            model, depth, column
        )
        assert ratio.median() - 1 == pytest.approx(bias, abs=0.02 + 0.1 * abs(bias))


def test_ground_without_dispersion_still_transforms():
    model = ([], [400], [200], [1900])
    result = sb.wd.transform(profiles.curve_of(model, 0), poisson=1 / 3)
    assert_allclose(result.vs_average.dropna("depth"), 200, rtol=0.02)
    assert result.vs_average.count() > 20 and result.reason == "a cluster of one curve"


def test_intervals_are_exact_without_smoothing_and_blocky_with_it():
    model = ([5, 7], [400.0, 1600, 2400], [200.0, 300, 700])
    depth = np.arange(0.5, 25, 0.5)
    fields = {
        f"{name}_average": ("depth", profiles.time_average(model, depth, column))
        for name, column in (("vs", 2), ("vp", 1))
    }
    averages, inside = xr.Dataset(fields, {"depth": depth}), ~np.isin(depth, [5, 12])
    exact = sb.wd.interval(averages, smoothing=0)
    assert_allclose(exact.vs[inside], profiles.at_depth(model, depth)[inside], 1e-9)
    assert_allclose(exact.vp[inside], profiles.at_depth(model, depth, 1)[inside], 1e-9)
    noisy = averages * (1 + 0.02 * np.random.default_rng(0).standard_normal(len(depth)))
    plain, blocky = (
        abs(sb.wd.interval(noisy, smoothing=s).vs / exact.vs - 1) for s in (0, 1)
    )
    assert blocky[depth < 5].median() < 0.02 and blocky.mean() < 0.5 * plain.mean()


@given(st.integers(0, 10**6))
def test_poissons_ratio_is_physical_whatever_the_averages(seed):
    random = np.random.default_rng(seed)
    vs, vp = np.exp(random.uniform(4, 8, (2, 1)) + random.normal(0, 0.3, (2, 30)))
    vs[random.random(30) < 0.2] = np.nan
    fields = {"vs_average": ("depth", vs), "vp_average": ("depth", vp)}
    found = sb.wd.interval(xr.Dataset(fields, {"depth": np.arange(30.0)}))
    poisson = found.poisson[found.vs.notnull().values]
    assert ((poisson >= 0.05) & (poisson <= 0.495)).all() and poisson.size > 20


def test_the_tree_is_scipys_average_linkage():
    factors = np.exp(np.random.default_rng(0).normal(0, 0.12, 40))
    clusters = sb.wd.cluster(scaled_curves(factors))
    expected = hierarchy.linkage(np.log(factors)[:, None], "average")
    assert_allclose(clusters.linkage[:, 2], expected[:, 2], atol=1e-3)
    assert hierarchy.is_valid_linkage(clusters.linkage.values)
    flat = hierarchy.fcluster(expected, 0.05, "distance")
    assert len(set(zip(flat, clusters.cluster.values))) == flat.max()
    assert_array_equal(clusters.cluster[clusters.reference_station], range(flat.max()))
    assert sb.wd.cluster(scaled_curves(factors), most_clusters=2).cluster.max() == 1


def test_curves_beyond_the_sample_join_their_own_kind():
    kind = np.arange(1500) % 3
    factors = 1.3**kind * np.random.default_rng(0).uniform(0.99, 1.01, 1500)
    clusters = sb.wd.cluster(scaled_curves(factors))
    assert clusters.sizes["leaf"] <= 600
    assert (
        len(set(zip(kind, clusters.cluster.values))) == clusters.sizes["reference"] == 3
    )


def test_bad_input_names_its_cause():
    curves, truth = lines.streamer_curves()
    far = truth.vp.swap_dims(station="x").assign_coords(x=truth.x.values + 1e3)
    for options, cause in [
        ({"anchor": far}, "same x"),
        ({"anchor": ([0, 9], [0.4, 1.6])}, "anchor, in m/s"),
        ({"poisson": (0.4, 0.3)}, "poisson must be"),
        ({"threshold": 0}, "threshold"),
    ]:
        with pytest.raises(sb.InputError, match=cause):
            sb.wd.transform(curves.isel(station=slice(3)), **options)


def test_a_lone_odd_curve_gets_a_reason_and_the_rest_complete():
    survey = sb.synthetic.landstreamer(shots=4, bedrock=(12, 12))[0]
    curves = sb.masw.pick_line(survey, step=10)
    curves["velocity"][0] *= 1.5
    result = sb.wd.transform(curves)
    assert result.reason.values.tolist() == ["a cluster of one curve", "", "", ""]
    assert result.vs.count("depth").min() > 10


def test_borders_between_clusters_do_not_show():
    curves = lines.sand_on_rock(np.linspace(9, 20, 60))
    result = sb.wd.transform(curves, water_table=2.5)
    jump = abs(np.log(result.vs).diff("station")).max("depth").values
    is_border = np.diff(result.cluster) != 0
    assert is_border.sum() >= 2 and jump[is_border].max() < 0.1


def test_below_a_water_table_vp_is_that_of_water():
    curves = lines.sand_on_rock([22, 23])
    result = sb.wd.transform(curves, water_table=2.5)
    wet, dry = result.sel(depth=slice(2.5, 10)), result.sel(depth=slice(0, 2.4))
    assert wet.vp.min() >= 1450 and wet.poisson.min() > 0.47 and dry.vp.max() < 450
    assert wet.vp_low.max() < 1600 < wet.vp_high.min()
    assert_allclose(result.vp_average.sel(depth=10), 813, rtol=0.06)
    assert not result.vp_resolved.any()
    smeared = sb.wd.transform(curves, anchor=([0, 9], [350, 1600]), water_table=2.5)
    assert smeared.vp.sel(depth=slice(2.5, 9)).min() >= 1450


def test_an_assumed_vp_is_drawn_in_one_colour():
    result = lines.streamer_transform()
    rows = np.arange(result.sizes["station"])
    places = {"x": rows % 70, "y": 5 * (rows // 70), "line": rows // 70}
    volume = result.assign_coords({n: ("station", v) for n, v in places.items()})
    for ax in (
        sb.plot.section(result, "poisson"),
        sb.plot.depth_slices(volume, "vp", depths=[5]),
    ):
        (cells,) = ax.collections
        assert np.ptp(cells.get_array()) == 0 and cells.colorbar is None
