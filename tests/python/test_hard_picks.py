"""Dispersion picks on records that mislead, and the profiles made of them."""

import warnings

import numpy as np
import pytest

import field_sites
import profiles
import refraction_wavefields
import seisbridge as sb

pytestmark = pytest.mark.filterwarnings("ignore::seisbridge.DataWarning")


def until(survey, end):
    return survey.with_data(survey.data[:, survey.time < end])


def test_far_traces_without_ground_roll_do_not_spoil_the_near_ones(data):
    survey = sb.read(data / "field/csiro/shot_00846m_stacked.sgy")
    whole, cut = (
        sb.masw.pick(each).dropna("frequency", subset=["velocity"])
        for each in (survey, until(survey, 0.5))
    )
    at = {"frequency": [9, 12, 16]}
    np.testing.assert_allclose(cut.velocity.interp(at), whole.velocity.interp(at), 0.1)
    assert cut.aperture.max() < 0.7 * whole.aperture.max()


def test_offsets_are_chosen_for_each_frequency():
    """Short waves sink under the noise within the spread, and long ones do not."""
    ground = [3, 8], [350, 600, 1200], [150, 260, 500], [1800, 1900, 2000]
    clean = sb.modelling.layered(*ground, [-4], 1.0 * np.arange(120), qs=7)
    noise = np.random.default_rng(0).standard_normal(clean.data.shape)
    curve = sb.masw.pick(clean.with_data(clean.data + clean.data[40].std() * noise))
    curve = curve.dropna("frequency", subset=["velocity"])
    assert curve.aperture[-1] < 0.5 * curve.aperture.max()
    exact = sb.dispersion.phase_velocity(curve.frequency, *ground)
    assert np.median(abs(curve.velocity / exact - 1)) < 0.05


def test_the_p_refraction_is_not_taken_for_a_rayleigh_wave(data):
    short = until(sb.read(data / "field/csiro"), 0.15)
    for check in (True, False):
        curve = sb.masw.pick(short, check=check)
        assert not (curve.velocity > 900).any() and curve.verdict == "unreliable"


@pytest.mark.parametrize("end", [0.15, 0.2])
def test_records_that_end_too_soon_give_no_class(data, end):
    profile = sb.masw.invert(
        sb.masw.pick(until(field_sites.wghs(data), end)), members=48
    )
    assert profile.verdict != "good" and "records are short" in profile.doubts
    assert profile.asce_class == "" or profile.verdict == "doubtful"


def test_a_spread_and_its_windows_number_a_branch_alike(data):
    survey = field_sites.fontaines(data)
    whole, windows = sb.masw.pick(survey), sb.masw.pick_line(survey, step=4)
    assert "higher_velocity" not in whole and "under one part" in whole.doubts
    slowest = windows.velocity.min("station").interp(frequency=whole.frequency)
    assert abs((whole.velocity / slowest).median() - 1) < 0.15


def test_a_ridge_that_runs_into_a_side_lobe_is_no_fundamental():
    """Short records raise a false ridge at low frequency. The top layer has 300 m/s."""
    survey = refraction_wavefields.line(refraction_wavefields.layer)
    for curves in (sb.masw.pick(survey), sb.masw.pick_line(survey, step=4)):
        np.testing.assert_allclose(
            curves.velocity.interp(frequency=60).median(), 280, 0.02
        )


def test_picks_of_noise_are_not_good():
    noise = np.random.default_rng(0).standard_normal((24, 1000))
    survey = sb.Survey(noise, 1e-3, {"source_x": -5, "receiver_x": 2 * np.arange(24)})
    assert sb.masw.pick(survey).verdict == "unreliable"
    assert sb.masw.pick_line(survey).verdict == "unreliable"


class TestVerdictOfAProfile:
    model = profiles.random_model("gradient", 1)
    curve = profiles.curve_of(model)

    def invert(self, curve, **options):
        profile = sb.masw.invert(curve, members=32, **options)
        return profile.verdict, profile.doubts

    def test_a_sound_curve_is_good(self):
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            assert self.invert(self.curve) == ("good", "")

    @pytest.mark.parametrize(
        "noise, verdict", [(0.05, "doubtful"), (0.1, "unreliable")]
    )
    def test_misfit(self, noise, verdict):
        rough = profiles.curve_of(self.model, noise)
        found = self.invert(rough.assign(uncertainty=self.curve.uncertainty))
        assert found[0] == verdict and "misses the picks" in found[1]

    def test_bounds_and_vp(self):
        assert "held by its bounds" in self.invert(self.curve, vs_bounds=(50, 300))[1]
        verdict, doubts = self.invert(self.curve, vp=1.2 * self.model[2][5])
        assert verdict == "unreliable" and "vp is too low" in doubts

    def test_speeds_that_no_ground_has(self):
        verdict, doubts = self.invert(self.curve / 25)
        assert verdict == "unreliable" and "no ground" in doubts

    def test_the_quality_of_an_automatic_curve_with_no_verdict(self):
        poor = self.curve.assign(quality=0.01).assign_attrs(labels="automatic")
        assert self.invert(poor)[0] == "unreliable"
        assert self.invert(poor.assign_attrs(labels="edited"))[0] == "good"


@pytest.mark.parametrize("third", ["lowest", "highest"])
def test_the_vs30_band_holds_where_part_of_the_ground_is_unseen(third):
    models = [profiles.random_model(profiles.KINDS[i % 4], 300 + i) for i in range(32)]
    held, width = profiles.vs30_band_of_cut_curves(models, third, members=96)
    assert held >= 0.8 and width < {"lowest": 1.3, "highest": 2.3}[third]
