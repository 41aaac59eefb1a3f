import numpy as np
import profiles
import pytest
import xarray as xr

import seisbridge as sb
from seisbridge.masw._profile import CODES
from seisbridge.plot._masw import site_summary


def invert(thickness, vs, band=(4, 80), **options):
    model = (thickness, 2 * np.array(vs), vs, [1900] * len(vs))
    curve = profiles.curve_of(model, 0, frequency=np.geomspace(*band, 30))
    return sb.masw.invert(curve, poisson=1 / 3, members=48, **options)


def classes(profile):
    return [profile[f"{code}_class"].item() for code in CODES]


def test_each_code_names_its_edition():
    profile = invert([12], [290, 420])
    assert classes(profile) == ["CD", "D", "C"] and not profile.no_class_reason
    for code, edition in zip(CODES, ("7-22", "2003", "2004")):
        assert edition in profile[f"{code}_class"].long_name
        assert edition in site_summary(profile)
        assert profile[f"{code}_probability"].sum() == pytest.approx(1)


def test_a_site_on_a_limit_may_be_of_either_class():
    profile = invert([10], [295, 405], band=(9, 80))
    assert profile.vs30_low < 360 < profile.vs30_high
    stiffer = float(profile.nehrp_probability.sel(nehrp="C"))
    assert 0.05 <= stiffer <= 0.95
    assert profile.eurocode_probability.sel(eurocode="C") <= 1 - stiffer + 1e-9
    assert f"C {stiffer:.0%}" in site_summary(profile)


def test_rock_under_thick_cover_is_not_type_a():
    assert classes(invert([9], [520, 1500])) == ["B", "B", "B"]
    assert invert([11], [230, 1100]).eurocode_class == "E"


@pytest.mark.filterwarnings("ignore::seisbridge.DataWarning")
def test_a_stringer_is_neither_type_e_nor_bedrock():
    known = {"interfaces": [7, 11], "layers": 3, "reversals": True}
    profile = invert([7, 4], [210, 950, 380], band=(3, 60), **known)
    assert profile.vs.max() > 800 and profile.eurocode_class == "C"
    ending_within = profile.assign(resolved=profile.depth < 10)
    assert np.isnan(sb.site.bedrock_depth(ending_within, velocity=800))


def test_shallow_data_give_no_class_and_say_so(tmp_path):
    with pytest.warns(sb.DataWarning, match="no site class"):
        profile = invert([2], [150, 250], band=(30, 100))
    assert classes(profile) == ["", "", ""] and profile.asce_probability.isnull().all()
    assert profile.verdict != "good" and profile.no_class_reason in profile.doubts
    assert "No site class" in sb.plot.profile(profile).get_title()
    sb.save(profile, tmp_path / "profile.nc")
    xr.testing.assert_identical(sb.load(tmp_path / "profile.nc"), profile)
    with pytest.warns(sb.DataWarning, match="Vs30 is mostly assumed"):
        assert sb.site.vs30(profile.vs[profile.resolved]).verdict == "doubtful"
