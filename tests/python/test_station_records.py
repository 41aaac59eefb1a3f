"""A station's dispersion image and its CMPCC gather."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import seisbridge as sb


@pytest.fixture(scope="module")
def survey():
    return sb.synthetic.landstreamer(lines=2, shots=4, bearing=30)[0]


@pytest.fixture(scope="module")
def curves(survey):
    return sb.masw.pick_line(survey, step=10)


def ridge(image, curve):
    """How far each pick below 40 Hz lies from the image's highest value near it."""
    picks = curve.velocity.dropna("frequency").sel(frequency=slice(15, 40))
    near = image.sel(frequency=picks.frequency.values, method="nearest")
    ratio = near.velocity.values / picks.values[:, None]
    peak = np.where(abs(ratio - 1) < 0.15, near.values, 0).argmax(axis=1)
    return abs(ratio[np.arange(len(peak)), peak] - 1)


@pytest.mark.parametrize("gather", ["window", "cmpcc"])
def test_the_picks_lie_on_the_ridge_of_their_stations_image(survey, gather):
    curves = sb.masw.pick_line(survey, step=10, window=20, gather=gather)
    some = curves.isel(station=[0, 7])
    image = sb.masw.station_image(survey, some, 1)
    assert ridge(image, curves.isel(station=7)).max() < 0.004
    assert 0.8 < image.max() <= 1.001 and image.line == 2
    ax = sb.plot.station_picks(image, curves)
    assert_array_equal(ax.lines[0].get_ydata(), curves.velocity[7].dropna("frequency"))


def test_a_station_without_a_curve_has_an_image_that_says_why(survey):
    noise = np.random.default_rng(0).standard_normal(survey.data.shape)
    mixed = survey.with_data(
        np.where(survey.geometry[["line"]] == 1, survey.data, noise)
    )
    with pytest.warns(sb.DataWarning):
        curves = sb.masw.pick_line(mixed, step=10, check=False)
    image = sb.masw.station_image(mixed, curves, -2)
    assert image.median() < 0.1
    assert "no coherent wave" in sb.plot.station_picks(image, curves).get_title()


def test_the_gathers_hold_the_stations_dispersion(survey, curves):
    gathers = sb.masw.cmpcc_gathers(survey, curves, [1, 6])
    assert list(gathers.geometry["shot"].unique()) == [2, 7]
    one = gathers[gathers.geometry["shot"] == 7]
    assert_allclose(one.geometry["source_y"], curves.y[6])
    assert_allclose(one.offset, np.arange(24), atol=1e-6)
    zero_lag = round(-one.delay[0] / one.dt)
    assert one.data[0, zero_lag] == pytest.approx(1) == abs(one.data).max()
    image = sb.masw.image(one, frequency=curves.frequency, check=False)
    assert np.median(ridge(image, curves.isel(station=6))) < 0.02


def test_bad_input_names_its_cause(survey, curves):
    moved = curves.assign_coords(x=curves.x + 500)
    image = sb.masw.station_image(survey, curves, 0)
    for job, cause in [
        (lambda: sb.masw.station_image(survey, curves, 8), "0 to 7"),
        (lambda: sb.masw.station_image(survey, curves, 31.5), "0 to 7"),
        (lambda: sb.masw.station_image(survey, moved, 0), "were picked on"),
        (lambda: sb.masw.cmpcc_gathers(survey, curves.isel(station=0)), "all the"),
        (lambda: sb.masw.cmpcc_gathers(curves, curves), "Survey"),
        (lambda: sb.plot.station_picks(image, moved), "no station where"),
    ]:
        with pytest.raises(sb.InputError, match=cause):
            job()
