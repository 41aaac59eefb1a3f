import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy.special import hankel2, j0

import grt_peer
import lamb
import seisbridge as sb
import wavefield

layered = sb.modelling.layered
MODEL = (
    [2, 3, 5],
    [500, 320, 1500, 1900],
    [260, 150, 300, 700],
    [1900, 1700, 1950, 2100],
)
OFFSETS = np.array([3.0, 10, 40])
COMPONENTS = ("vertical", "radial", "transverse")


def miss(found, expected):
    return (
        np.linalg.norm(found - expected, axis=1) / np.linalg.norm(expected, axis=1)
    ).max()


def from_spectra(survey, frequency, green):
    """Velocity under the Ricker force, from displacement on (omega, offset)."""
    count, dt = 2 * len(survey.time), survey.dt
    rate, lag = 7 / (count * dt), dt * np.arange(count)
    force = np.fft.rfft(
        lamb.ricker(survey.time[0] + lag, frequency) * np.exp(-rate * lag)
    )
    hertz = np.fft.rfftfreq(count, dt)
    omega = 2 * np.pi * hertz[hertz < 4 * frequency, None] - 1j * rate
    spectra = 1j * omega * force[: len(omega), None] * green(omega)
    return (np.fft.irfft(spectra.T, count) * np.exp(rate * lag))[:, : count // 2]


@pytest.mark.parametrize("q", [None, 20])
def test_lambs_problem_in_absolute_units(q):
    for index, component in enumerate(("radial", "vertical")):
        options = {"frequency": 25, "duration": 0.4, "component": component, "qs": q}
        survey = layered([], 400, 200, 1800, 0, OFFSETS, source="line", **options)
        exact = lamb.surface_velocity(OFFSETS, survey.time, 25, 400, 200, 1800, q)
        assert miss(survey.data, exact[index]) < 1e-4


def test_a_transverse_line_force_on_a_half_space_is_a_hankel_function():
    options = {"frequency": 25, "source": "line", "component": "transverse"}
    survey = layered([], 400, 200, 1800, 0, OFFSETS, **options)
    exact = from_spectra(
        survey,
        25,
        lambda omega: hankel2(0, omega * OFFSETS / 200) / (2j * 1800 * 200**2),
    )
    assert miss(survey.data, exact) < 1e-3


@pytest.mark.parametrize(
    "component, factor", [*zip(COMPONENTS, (1 - 0.3, -(1 - 2 * 0.3) / 2, 1 - 0.3))]
)
def test_a_slow_point_force_gives_the_statics_of_boussinesq_and_cerruti(
    component, factor
):
    vp = 200 * np.sqrt(1.4 / 0.4)
    options = {"frequency": 0.05, "duration": 40, "dt": 0.05, "component": component}
    survey = layered([], vp, 200, 1800, 0, [1, 2], **options)
    displacement = np.cumsum(survey.data, axis=1) * survey.dt
    at_peak = displacement[:, abs(survey.time).argmin()]
    assert_allclose(
        at_peak, factor / (2 * np.pi * 1800 * 200**2 * survey.offset), 2e-3
    )


def test_a_point_force_on_layers_agrees_with_reflectivity_in_numpy():
    survey = layered(*MODEL, 0, OFFSETS[1:], frequency=15, duration=0.5, dt=0.004)
    k = np.arange(0.002, 9, 0.004)
    weights = (
        0.004 * k * np.cos(np.pi / 2 * np.clip(k / 5 - 0.8, 0, 1)) ** 2 / (2 * np.pi)
    )
    weights[0] *= 11 / 12
    table = weights[:, None] * j0(np.outer(k, OFFSETS[1:]))
    expected = from_spectra(
        survey, 15, lambda w: wavefield.compliance(w, k, *MODEL) @ table
    )
    assert miss(survey.data, expected) < 2e-3


@pytest.mark.parametrize("ours, theirs", [("vertical",) * 2, ("radial", "horizontal")])
def test_a_line_force_on_lossy_layers_agrees_with_finite_differences(ours, theirs):
    model = [3, 5], [400, 700, 1000], [200, 320, 500], [1750, 1900, 2100]
    grid = sb.modelling.elastic_model(
        *model, qs=25, qp=40, width=44, depth=24, spacing=0.2
    )
    options = {"frequency": 20, "duration": 0.35, "dt": 0.002}
    expected = sb.modelling.elastic(grid, 6, [16, 36], component=theirs, **options)
    survey = layered(
        *model, 6, [16, 36], qs=25, qp=40, source="line", component=ours, **options
    )
    assert miss(survey.data, expected.data) < 0.06


@pytest.mark.skipif(not grt_peer.PROGRAM, reason="PyGRT's grt is not on the PATH")
def test_every_component_agrees_with_pygrt():
    for component, expected in grt_peer.velocities([10, 25], 256, 0.002).items():
        assert miss(grt_peer.ours([10, 25], 256, 0.002, component), expected) < 0.02


@pytest.mark.parametrize(
    "water, wave", [(0, "rayleigh"), (0, "love"), (1, "rayleigh"), (1, "love")]
)
def test_the_ridge_is_the_fundamental_mode_on_land_and_under_water(water, wave):
    model = [
        [8, 3, 6],
        [1480, 1520, 1600, 1700],
        [0, 150, 220, 330],
        [1e3, 1700, 1850, 2e3],
    ]
    model = [values[1 - water :] for values in model]
    component = "transverse" if wave == "love" else "vertical"
    survey = layered(*model, -12, np.arange(72.0), frequency=22, component=component)
    picked = sb.masw.pick(survey, wave=wave).velocity.sel(frequency=slice(15, 40))
    exact = sb.dispersion.phase_velocity(picked.frequency, *model, wave=wave)
    assert picked.count() > 15 and abs(picked / exact - 1).median() < 0.005


@settings(max_examples=12)
@given(
    st.floats(1e-3, 100),
    st.floats(0.2, 5),
    st.floats(0.05, 0.95),
    st.sampled_from(COMPONENTS),
)
def test_scaling_the_ground_or_cutting_a_layer_in_two_changes_nothing(
    length, speed, cut, component
):
    def model(thickness, vp, vs, density, offsets, unit):
        options = {"frequency": 15 / unit, "duration": 0.3 * unit, "dt": 0.005 * unit}
        return layered(
            thickness,
            vp,
            vs,
            density,
            0,
            offsets,
            qs=15,
            component=component,
            **options,
        ).data

    vp, vs, density = (np.take(values, [0, 1, 1, 2, 3]) for values in MODEL[1:])
    thickness = length * np.array([2, 3 * cut, 3 * (1 - cut), 5])
    scaled = model(
        thickness, speed * vp, speed * vs, density, length * OFFSETS, length / speed
    )
    assert miss(scaled * length**2 * speed, model(*MODEL, OFFSETS, 1)) < 1e-4


def test_the_survey_keeps_its_order_and_repeats_on_any_threads():
    def shots(**options):
        return layered(*MODEL, [20, 0, 0], [30, 0, 10], qs=20, noise=0.01, **options)

    survey = shots(threads=1)
    assert list(survey.geometry["shot"]) == [1, 1, 1, 2, 2, 2, 3, 3, 3]
    assert list(survey.offset) == [10, 20, 10, 30, 0, 10, 30, 0, 10]
    assert (
        np.isfinite(survey.data).all() and miss(survey.data[:1], survey.data[2:3]) < 0.2
    )
    assert_array_equal(survey.data, shots(threads=3).data)
    assert not np.array_equal(survey.data, shots(seed=1).data)


@pytest.mark.parametrize(
    "changes, cause",
    [
        ({"qs": 0.02}, "qs must lie between 2"),
        ({"qs": [20, 30]}, "qs has 2 values"),
        ({"vs": [260, 0, 300, 700]}, "Fluid layers"),
        ({"vp": [260, 320, 1500, 1900]}, "bulk modulus"),
        ({"vs": [[260, 150, 300, 700]]}, "list of numbers"),
        ({"receiver_x": [0]}, "not all the same"),
        ({"receiver_x": [np.nan]}, "finite positions"),
        ({"receiver_x": [5e5], "frequency": 50, "duration": 1}, "too many wavelengths"),
        ({"duration": 1e9}, "Check dt and duration"),
        ({"dt": 0.01, "frequency": 50}, "too coarse"),
        ({"frequency": -3}, "frequency must be"),
        ({"wavelet": [0, 1, 0]}, "needs its sample interval"),
        ({"component": "north"}, "component"),
    ],
)
def test_bad_input_names_its_cause(changes, cause):
    arguments = dict(zip(("thickness", "vp", "vs", "density"), MODEL))
    with pytest.raises(sb.InputError, match=cause):
        layered(**{**arguments, "source_x": 0, "receiver_x": OFFSETS, **changes})
