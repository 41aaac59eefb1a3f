import warnings

import numpy as np
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

import seisbridge as sb
from seisbridge.modelling import (
    Injection,
    Soil,
    flow_velocities,
    grain_statistics,
    infiltration,
    layered_ground,
    wet_sand,
)

PERMEABILITY = 24 * 9.869e-13
K = PERMEABILITY * 9810 / 1e-3
FINE = Soil(porosity=0.43, permeability=PERMEABILITY, capillary_rise=0.34)
VERY_FINE = Soil(porosity=0.43, permeability=PERMEABILITY, capillary_rise=0.64)
DURATION = 4.5 * 3600


def column(soils=FINE, depth=4, cells=60, **options):
    return layered_ground((1, 1, depth), (1, 1, cells), soils, **options)


def effective(flow):
    """The last effective saturation of a column, from the top down."""
    return (flow.saturation.values[-1, ::-1, 0, 0] - 0.05) / 0.95


def gained(flow):
    cell = np.prod([flow[name].cell_size for name in "xyz"])
    return (
        (flow.saturation[-1].astype(float) - flow.saturation[0]) * flow.porosity * cell
    )


def centroid(flow, axis):
    return float((gained(flow) * flow[axis]).sum() / gained(flow).sum())


def test_plateau_and_front_of_steady_rain():
    flow = infiltration(column(), Injection(rate=0.2 * K, end=DURATION))
    plateau = 0.2**0.25
    front = np.interp(-plateau / 2, -effective(flow), -flow.z.values[::-1])
    assert effective(flow)[0] == pytest.approx(plateau, rel=0.001)
    assert front == pytest.approx(2.77, rel=0.03)


def test_profile_matches_the_diffusion_form_solved_by_scipy():
    cells, rate, start = 200, 0.2 * K, (0.34 / 1.5) ** 2

    def change(_, wet):
        potential = K * 0.34 / 7 * wet**3.5
        inner = -np.diff(potential) * cells + K * (wet[1:] ** 4 + wet[:-1] ** 4) / 2
        return -np.diff([rate, *inner, K * wet[-1] ** 4]) * cells / (0.43 * 0.95)

    band = {"method": "LSODA", "lband": 1, "uband": 1, "rtol": 1e-6}
    expected = integrate.solve_ivp(change, (0, 2400), np.full(cells, start), **band)
    misses = []
    for split in (1, 4):
        ground = column(depth=1, cells=split * cells)
        rain = Injection(rate=rate, end=2400)
        flow = infiltration(ground, rain, initial_suction=1.5, tolerance=0.005 / split)
        found = effective(flow).reshape(cells, split).mean(axis=1)
        misses.append(np.abs(found - expected.y[:, -1]).mean())
    assert misses[0] < 0.01 and misses[1] < misses[0] / 3


@pytest.mark.parametrize("soils, drift", [([FINE, VERY_FINE], 0.53), (FINE, 0)])
def test_water_drifts_downhill_only_in_dipping_layers(soils, drift):
    ground = layered_ground((18, 1, 4), (100, 1, 60), soils, thickness=0.2, dip=15)
    strip = Injection(rate=0.15 * K * 2.2, end=DURATION, x=(7.9, 10.1))
    flow = infiltration(ground, strip)
    assert centroid(flow, "x") - 9 == pytest.approx(drift, rel=0.05, abs=1e-4)
    assert gained(flow).sum() == pytest.approx(strip.rate * DURATION, rel=1e-6)


def test_turning_the_layers_turns_the_plume_and_threads_change_nothing():
    def run(direction, threads):
        layers = {"thickness": 0.2, "dip": 20, "direction": direction}
        ground = layered_ground((4, 4, 2), (22, 22, 20), [FINE, VERY_FINE], **layers)
        square = Injection(rate=4e-4, end=5000, x=(1, 3), y=(1, 3))
        return infiltration(ground, square, initial_suction=1.2, threads=threads)

    along_x, along_y = run(0, 1), run(90, 1)
    assert centroid(along_x, "x") > 2.03
    assert centroid(along_x, "y") == pytest.approx(2, abs=1e-4)
    turned = along_y.saturation.transpose("time", "z", "x", "y").values
    np.testing.assert_allclose(along_x.saturation.values, turned, atol=2e-3)
    xr.testing.assert_identical(along_x, run(0, 2))


def test_ponded_layers_carry_what_darcy_says():
    slow = Soil(porosity=0.4, permeability=PERMEABILITY / 10, capillary_rise=0.5)
    ground = column([FINE, slow], depth=2, cells=40, thickness=1)
    with pytest.warns(sb.DataWarning, match="ran off"):
        flow = infiltration(
            ground,
            Injection(rate=2 * K, end=1e5),
            times=[9e4, 1e5],
            water_table=-2,
            ponding_depth=0.3,
        )
    assert (flow.saturation == 1).all()
    darcy = 2.3 / (1 / K + 10 / K)
    assert np.diff(flow.drained)[0] / 1e4 == pytest.approx(darcy, rel=1e-6)


def test_a_closed_box_fills_exactly():
    with pytest.warns(sb.DataWarning, match="ran off"):
        flow = infiltration(
            column(depth=1, cells=20), Injection(rate=K, end=9000), bottom="closed"
        )
    assert flow.stored[-1] == pytest.approx(0.43 * 0.95 * (1 - (0.34 / 5) ** 2))
    np.testing.assert_allclose(flow.pressure_head[-1, :, 0, 0], -flow.z, atol=1e-5)


def test_saturated_ground_drains_to_equilibrium_with_a_water_table():
    ground = column([FINE, VERY_FINE], depth=1, cells=20, thickness=0.25)
    still = infiltration(ground, [], times=[0, 1e5], water_table=-0.9)
    flushed = infiltration(
        ground, Injection(rate=K / 2, end=3000), times=[3000, 1e6], water_table=-0.9
    )
    assert (still.saturation[0] == still.saturation[1]).all()
    assert flushed.stored[0] > 0.01
    np.testing.assert_allclose(flushed.saturation[1], still.saturation[0], atol=1e-4)


def test_schedule_and_topography():
    ground = layered_ground((8, 1, 3), (32, 1, 24), FINE, surface=lambda x, y: -x / 5)
    schedule = [
        Injection(rate=2e-5, end=1000, x=(1, 2)),
        Injection(rate=1e-5, start=500, end=2500, x=(6, 7)),
    ]
    flow = infiltration(ground, schedule, times=[0, 400, 1000, 4000])
    np.testing.assert_allclose(flow.injected, [0, 0.008, 0.025, 0.04])
    lower = flow.sel(x=slice(4, None))
    assert gained(lower).sum() == pytest.approx(0.02, rel=1e-4)
    assert -1.8 < centroid(lower, "z") < -1.3
    assert (flow.saturation.isnull() == (flow.z >= -flow.x / 5)).all()


soils = st.builds(
    Soil,
    porosity=st.floats(0.1, 0.5),
    permeability=st.floats(-16, -9).map(lambda power: 10**power),
    capillary_rise=st.floats(0.02, 2),
    pore_size_index=st.floats(0.2, 5),
)


@settings(max_examples=25)
@given(soils, soils, st.floats(-6, -2), st.floats(0, 100), st.booleans())
def test_any_soils_keep_water_and_bounds(first, second, power, suction, closed):
    ground = layered_ground(
        (2, 1, 1), (8, 1, 12), [first, second], thickness=0.2, dip=9
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", sb.DataWarning)
        flow = infiltration(
            ground,
            Injection(rate=10**power, end=3000, x=(0.2, 0.9)),
            times=[0, 3000, 9000],
            initial_suction=suction,
            bottom="closed" if closed else "open",
        )
    assert abs(flow.balance).values.max() < 1e-6
    assert np.float32(0.05) <= flow.saturation.min() and flow.saturation.max() <= 1


def test_flow_survives_saving(tmp_path):
    flow = infiltration(column(cells=10), Injection(rate=K / 5, end=100))
    sb.save(flow, tmp_path / "flow.nc")
    xr.testing.assert_identical(sb.load(tmp_path / "flow.nc"), flow)


RAIN = Injection(rate=1e-5, end=100)


@pytest.mark.parametrize(
    "run, cause",
    [
        (lambda: infiltration(column().assign(permeability=24.0), RAIN), "darcy"),
        (lambda: infiltration(column().assign(porosity=43.0), RAIN), "fraction"),
        (lambda: infiltration(column().where(lambda g: g.z > -3), RAIN), "air"),
        (lambda: infiltration(column().isel(z=[0, 1, 5]), RAIN), "even steps"),
        (lambda: infiltration(column(), Injection(rate=1, end=9, x=(0, 2))), "spans"),
        (lambda: infiltration(column(), Injection(rate=-1, end=9)), "rate"),
        (lambda: infiltration(column(), Injection(rate=1, start=9, end=3)), "start"),
        (lambda: infiltration(column(), RAIN, times=[5, 3]), "rising"),
        (lambda: infiltration(column(), []), "Give times"),
        (lambda: infiltration(column(), RAIN, bottom="leaky"), "open"),
        (lambda: column([FINE, VERY_FINE]), "thickness"),
        (lambda: column(surface=np.zeros((3, 3))), "shape"),
        (lambda: layered_ground((1, 1, 1), (999, 999, 999), FINE), "limit"),
        (lambda: wet_sand(30, 15e3, 0.43), "percentage"),
        (lambda: wet_sand([0, 1], [1e3, 2e3, 3e3], 0.43), "do not broadcast"),
        (lambda: grain_statistics([63, 125], [0.1, 0.9]), "in m"),
        (lambda: grain_statistics([1e-4, 2e-4], [10, 90]), "percentage"),
        (lambda: grain_statistics([1e-4, 2e-4], [0.9, 0.1]), "cumulative"),
    ],
)
def test_bad_input_names_its_cause(run, cause):
    with pytest.raises(sb.InputError, match=cause):
        run()


def test_stress_below_a_water_table_is_the_buoyant_weight():
    flow = infiltration(column(cells=8), [], times=[1], water_table=0)
    section = flow_velocities(flow.isel(y=0), mixing="patchy")
    buoyant = (2650 - 1000) * (1 - 0.43) * 9.81 * -flow.z.values
    np.testing.assert_allclose(section.stress[0, :, 0], buoyant, rtol=1e-6)
    assert section.vp.dims == ("time", "z", "x") and (section.vp > 1500).all()


def test_averaging_thin_layers_takes_the_harmonic_mean_of_their_moduli():
    ground = column([FINE, VERY_FINE], depth=2, cells=20, thickness=0.1)
    flow = infiltration(ground, [], times=[1], water_table=-1.5).squeeze()
    fine = flow_velocities(flow).isel(z=slice(8, 11))
    coarse = flow_velocities(flow, average=0.3).isel(z=9)
    modulus = stats.hmean(fine.density * fine.vp**2)
    assert coarse.density * coarse.vp**2 == pytest.approx(modulus)


def test_layers_descend_by_their_dip_towards_their_direction():
    layers = dict(thickness=[0.5, 1.5], dip=30, direction=90)
    ground = layered_ground((2, 3, 4), (2, 30, 400), [FINE, VERY_FINE], **layers)
    is_fine = ground.capillary_rise == FINE.capillary_rise
    assert (is_fine.isel(x=0) == is_fine.isel(x=1)).all()
    top = -np.tan(np.radians(30)) * ground.y
    within = (top - ground.z) * np.cos(np.radians(30)) % 2
    assert (is_fine == (within < 0.5)).all()
    with pytest.warns(sb.DataWarning, match="thinner than a cell"):
        layered_ground((2, 3, 4), (2, 3, 4), [FINE, VERY_FINE], **layers)
