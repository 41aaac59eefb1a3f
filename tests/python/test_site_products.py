import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

import seisbridge as sb

# Vp, Vs, Vp/Vs and Poisson's ratio of two sabkhas (Eleslambouly et al., 2025).
TABLE = np.array(
    [
        [428, 261, 1.64, 0.2040],
        [953, 313, 3.04, 0.4395],
        [1917, 568, 3.38, 0.4519],
        [2534, 1032, 2.46, 0.4006],
        [294, 179, 1.64, 0.2055],
        [832, 252, 3.30, 0.4495],
        [2250, 476, 4.73, 0.4766],
    ]
)


def hillside():
    """Vp = 600 + 200 depth with rays to 8 m, and Vs = 300 + 100 depth + x."""
    x, z = np.arange(0.0, 41), np.arange(85.25, 104, 0.5)
    grid = xr.Dataset(coords={"z": z, "x": x, "surface": ("x", 100 + x / 10)})
    depth = (grid.surface - grid.z).T
    grid["vp"] = (600 + 200 * depth).where(depth > 0)
    grid["extrapolated"] = (depth > 8) | (depth < 0)
    line = xr.Dataset(coords={"depth": np.arange(20.0), "x": ("station", [30, 10, 20])})
    line["vs"] = line.x + 300 + 100 * line.depth
    return grid, line, depth


def test_the_layer_table_to_its_printed_digits():
    layers = sb.site.properties(TABLE[:, 0], TABLE[:, 1])
    assert layers.vp_vs.values.round(2).tolist() == TABLE[:, 2].tolist()
    assert layers.poisson.values.round(4).tolist() == TABLE[:, 3].tolist()


@pytest.mark.filterwarnings("ignore:Vp/Vs is under 1.41")
@given(st.floats(50, 3000), st.floats(1.2, 15), st.floats(1000, 3000))
def test_the_moduli_give_back_the_velocities(vs, ratio, density):
    rock = sb.site.properties(ratio * vs, vs, density)
    bulk, shear = float(rock.bulk_modulus), float(rock.shear_modulus)
    assert np.sqrt((bulk + 4 * shear / 3) / density) == pytest.approx(ratio * vs)
    assert rock.young_modulus == pytest.approx(9 * bulk * shear / (3 * bulk + shear))


def test_impossible_velocities_are_nan_or_refused():
    with pytest.warns(sb.DataWarning, match="under 1.41 in 100%"):
        assert np.isnan(sb.site.properties([100, np.nan], 100).poisson).all()
    with pytest.raises(sb.InputError, match="vs must be a positive"):
        sb.site.properties(500, -1)
    with pytest.raises(sb.InputError, match="do not broadcast"):
        sb.site.properties([500, 600], [1, 2, 3])


def test_vs_hangs_from_the_ground_and_ends_with_the_data(tmp_path):
    tomogram, profiles, depth = hillside()
    site = sb.site.combine(tomogram, profiles)
    assert abs(site.vs - (300 + 100 * depth + site.x)).sel(x=slice(10, 30)).max() < 1e-6
    assert (
        site.vs.notnull() == (~tomogram.extrapolated & (abs(site.x - 20) <= 15))
    ).all()
    rock = sb.site.bedrock_depth(site)
    assert rock.sel(x=[10, 25]).values == pytest.approx([4.5, 4.35])
    assert sb.site.bedrock_depth(site, velocity=1500).isnull().all()
    shallow = profiles.assign(resolved=(profiles.depth <= 3) & (profiles.x > 0))
    assert depth.where(sb.site.combine(tomogram, shallow).vs > 0).max() < 3.6
    sb.save(zoned := sb.site.zones(site, "sabkha"), tmp_path / "site.nc")
    xr.testing.assert_equal(sb.load(tmp_path / "site.nc"), zoned)


def test_one_profile_serves_a_line_and_a_distant_line_is_refused():
    tomogram, profiles, _ = hillside()
    assert sb.site.combine(tomogram, profiles.isel(station=0)).vs.count("z").all()
    with pytest.raises(sb.InputError, match="same x"):
        sb.site.combine(tomogram, profiles.assign_coords(x=profiles.x + 500))


def test_zones_flag_what_meets_no_limits():
    layers = sb.site.properties([*TABLE[:4, 0], np.nan], [*TABLE[:4, 1], 300])
    sabkha = sb.site.zones(layers, "sabkha")
    np.testing.assert_equal(sabkha.zone.values, [0, 1, 2, 2, np.nan])
    assert sabkha.within_limits.values.tolist() == [True, False, False, True, False]
    own = sb.site.zones(
        layers, {"soft": {"vs": (None, 400)}, "firm": {"vs": (400, None)}}
    )
    assert own.zone.values.tolist() == [0, 0, 1, 1, 0]
    for limits in (
        "desert",
        {"a": {"vp": 3}},
        {"a": {"vp": (3, 1)}},
        {"a": {"q": (1, 2)}},
    ):
        with pytest.raises(sb.InputError):
            sb.site.zones(layers, limits)


def test_a_line_at_any_bearing_gives_the_same_site():
    survey = sb.synthetic.sabkha()[0]
    picks = sb.refraction.pick(survey)[::5]

    def turned(table):
        table = table.copy()
        for end in ("source", "receiver"):
            along = table[f"{end}_x"]
            table[f"{end}_x"], table[f"{end}_y"] = 900 + 0.8 * along, 70 + 0.6 * along
        return table

    found = []
    for place in (lambda table: table, turned):
        tomogram = sb.refraction.tomography(place(picks), cell_width=4)
        moved = sb.Survey(survey.data, survey.dt, place(survey.geometry))
        profiles = sb.masw.invert_line(sb.masw.pick_line(moved, step=12), vp=tomogram)
        found.append(
            (profiles.vp.values, sb.site.combine(tomogram, profiles).vs.values)
        )
    for plain, other in zip(*found):
        assert np.mean(np.isnan(plain) != np.isnan(other)) < 0.03
        assert np.nanmedian(abs(other / plain - 1)) < 0.01


def test_robertsons_correlation_in_any_units(tmp_path):
    path = tmp_path / "cpt.csv"
    path.write_text("Depth (m);qc (MPa);fs (kPa)\n5,0;10,0;60\n5,1;10,0;0\n0;3;20\n")
    log = sb.site.cpt_to_vs(path, water_table=2, density=19000 / 9.81)
    assert log.vs[1] == pytest.approx(202.4, abs=0.05)
    assert log.behaviour_index[1] == pytest.approx(1.703, abs=5e-4)
    assert_array_equal(log.vs.isnull(), [True, False, True])
    with pytest.raises(sb.InputError, match="Give units"):
        sb.site.cpt_to_vs(pd.DataFrame({"depth": [5], "qc": [10], "fs": [60]}))
