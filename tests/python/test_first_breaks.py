import field_sites
import numpy as np
import pytest
import refraction_cases as cases

import seisbridge as sb

LINE = cases.pairs([-1, 23, 47], np.arange(0, 48, 2.0))


def two_layers(slow=500):
    return cases.two_layer_times(cases.offsets(LINE), slow, 2000, 5)


def assert_matches_authors(data, site, picks):
    difference = abs(cases.against_authors(data, site, picks))
    assert np.nanmedian(difference) <= 1.5e-3
    assert np.mean(difference <= 5e-3) >= 0.85


def test_fontaines_matches_its_author_and_shows_four_mistimed_shots(data):
    with pytest.warns(sb.DataWarning, match="4 shot.s. are mistimed"):
        picks = sb.refraction.pick(cases.fontaines_as_recorded(data))
    assert_matches_authors(data, "fontaines", picks)
    report = sb.refraction.reciprocity(picks)
    late = report.where(report.mistimed, drop=True)
    assert [int(name[4:9]) for name in late.file.values] == [6, 8, 9, 25]
    assert late["shift"].values == pytest.approx(0.066, abs=0.006)
    corrected = sb.refraction.correct_timing(picks)
    assert not sb.refraction.reciprocity(corrected).mistimed.any()


def test_refrapy_slope_matches_its_authors_and_skips_unplugged_channels(data):
    picks = sb.refraction.pick(field_sites.refrapy_slope(data))
    assert_matches_authors(data, "refrapy_slope", picks)
    unplugged = picks.file.isin(["8.dat", "9.dat", "10.dat"]) & (picks.channel > 21)
    assert unplugged.sum() == 9 and picks.time[unplugged].isna().all()


@pytest.mark.parametrize("slow, noise", [(500, 0), (250, 0.1), (500, 0.4)])
def test_onsets_are_found_whether_or_not_the_air_wave_leads(slow, noise):
    time = two_layers(slow)
    picks = sb.refraction.pick(cases.records(LINE, time, noise=noise))
    assert np.quantile(abs(picks.time - time), 0.95) < 1e-3
    assert np.mean(abs(picks.time - time) < 2 * picks.error) > 0.9


def test_dead_and_noisy_channels_get_no_pick_and_spoil_no_other():
    survey = cases.records(LINE, two_layers(), noise=0.05)
    samples = survey.data.copy()
    samples[5], samples[30] = 0, 7
    samples[40] = np.random.default_rng(0).standard_normal(samples.shape[1])
    samples[60] *= -1
    picks = sb.refraction.pick(survey.with_data(samples))
    assert np.flatnonzero(picks.time.isna()).tolist() == [5, 30, 40]
    assert abs(picks.time - two_layers()).max() < 1.5e-3


def test_picks_ignore_order_gain_polarity_and_threads():
    survey = cases.records(LINE, two_layers(), noise=0.05)
    order = np.random.default_rng(1).permutation(len(survey))
    other = survey.with_data(-1e6 * survey.data)[order]
    expected = sb.refraction.pick(survey, threads=1).time.values[order]
    assert sb.refraction.pick(other).time.values == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize("first", [0, 1], ids=["on receivers", "between them"])
def test_reciprocity_recovers_a_shift(first):
    picks = cases.pairs(np.arange(first, 47, 6.0), np.arange(0, 48, 2.0))
    time = cases.gradient_times(cases.offsets(picks))
    picks["time"] = time - 0.007 * (picks.source_x == first + 12)
    assert np.flatnonzero(sb.refraction.reciprocity(picks).mistimed).tolist() == [2]
    corrected = sb.refraction.correct_timing(picks)
    assert corrected.time.values == pytest.approx(time, abs=1e-4)


def test_noise_alone_is_not_picked():
    noise = np.random.default_rng(0).standard_normal((len(LINE), 800))
    with pytest.warns(sb.DataWarning, match="No first arrival"):
        assert sb.refraction.pick(sb.Survey(noise, 5e-4, LINE)).time.isna().all()


def test_what_cannot_be_picked_is_refused():
    with pytest.raises(sb.InputError, match="blank"):
        sb.refraction.pick(sb.Survey(np.zeros((len(LINE), 400)), 1e-3, LINE))
    with pytest.raises(sb.InputError, match="positions"):
        sb.refraction.pick(sb.Survey(np.ones((4, 400)), 1e-3))
    with pytest.raises(sb.InputError, match="must be a Survey"):
        sb.refraction.pick(LINE)
    with pytest.raises(sb.InputError, match="frequency"):
        sb.refraction.pick(cases.records(LINE, two_layers()), frequency=1e6)
