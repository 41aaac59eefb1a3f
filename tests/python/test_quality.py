"""The checks of records: each mistake is found, and cured where that is certain."""

import functools
import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import field_sites
import hard_sites
import mistake_study
import mistakes
import seisbridge as sb
from command_line import run
from record_files import seg2, segy, shot

check, cure = sb.quality.check, sb.quality.cure


@functools.cache
def soil():
    """Five shots into 24 channels, from another solver, with noise."""
    return hard_sites.records(hard_sites.random_site("dry gradient", 12), 12)


@pytest.fixture(scope="module")
def wghs(data):
    """Five blows from each end."""
    survey = field_sites.wghs(data)
    return survey[survey.geometry["source_x"].isin([-10, 56])]


def spoilt(mistake, survey, strength):
    return mistake(survey, strength, np.random.default_rng(0))


def only(survey):
    (found,) = check(survey).to_dict("records")
    return found


def vs30(survey, **options):
    return float(sb.masw.invert(sb.masw.pick(survey, **options), members=48)["vs30"])


@pytest.mark.parametrize("site", ["wghs", "fontaines", "danube", "refrapy_slope"])
def test_sound_field_records_are_good_and_left_alone(data, site):
    survey = getattr(field_sites, site)(data)
    found = check(survey)
    assert found.attrs["verdict"] == "good" and not found["cured"].any()
    np.testing.assert_array_equal(cure(survey).data, survey.data)


@settings(max_examples=15)
@given(st.sets(st.integers(1, 24), min_size=1, max_size=4))
def test_any_few_reversed_channels_are_named_and_turned_back(channels):
    flipped = mistakes.flip(soil(), channels)
    assert only(flipped)["channels"] == tuple(sorted(channels))
    np.testing.assert_array_equal(cure(flipped).data, soil().data)


@pytest.mark.parametrize("first, last", [(1, 4), (17, 24), (13, 24), (8, 15)])
def test_a_reversed_run_changes_no_pick(wghs, first, last):
    with pytest.warns(sb.DataWarning, match=f"polarity.*channels {first}-{last}"):
        curve = sb.masw.pick(mistakes.flip(wghs, range(first, last + 1)))
    assert curve.verdict == "good" and "turned over" in curve.cures
    np.testing.assert_allclose(curve.velocity, sb.masw.pick(wghs).velocity)


@settings(max_examples=25)
@given(st.sets(st.integers(1, 24), min_size=5, max_size=9))
@example({2, 6, 7, 9, 11, 17})
def test_many_reversed_channels_are_all_turned_back_or_doubted(channels):
    flipped = mistakes.flip(soil(), channels)
    is_cured = np.array_equal(cure(flipped).data, soil().data)
    assert is_cured or check(flipped).attrs["verdict"] != "good"


def test_polarity_is_compared_across_a_channel_of_noise():
    noise = np.random.default_rng(0).standard_normal(soil().data.shape)
    is_deaf = (soil().geometry["channel"] == 9).to_numpy()[:, None]
    deaf = soil().with_data(np.where(is_deaf, soil().data.std() * noise, soil().data))
    assert only(mistakes.flip(deaf, range(1, 9)))["channels"] == tuple(range(1, 9))


def test_seg2_polarity_is_applied_once(tmp_path):
    traces = shot(-5, np.arange(12) * 2)
    signs = np.r_[[1] * 10, -1, -1]
    keywords = {"POLARITY": signs, "SOURCE_LOCATION": -5}
    keywords["RECEIVER_LOCATION"] = np.arange(12) * 2
    (tmp_path / "a.sg2").write_bytes(seg2(signs[:, None] * traces, keywords))
    survey = sb.read(tmp_path / "a.sg2")
    np.testing.assert_array_equal(sb.read(survey).data, traces)
    assert (
        "POLARITY" in check(survey).set_index("channels").loc[[(11, 12)]].detail.item()
    )


@pytest.mark.parametrize("level", [0.1, 2])
def test_hum_is_subtracted_and_the_waves_stay(wghs, level):
    humming = spoilt(mistakes.hum, wghs, level)
    assert only(humming)["finding"] == "mains hum"
    left, added = (each.data - wghs.data for each in (cure(humming), humming))
    assert left.std() < min(
        0.2 * added.std(), 0.02 * np.median(abs(wghs.data).max(axis=1))
    )


def test_a_noisy_blow_is_left_out_and_a_mistimed_one_moved(wghs):
    noisy = spoilt(mistakes.noisy_blows, wghs, 1)
    is_changed = (noisy.data != wghs.data).any(axis=1)
    assert set(only(noisy)["shots"]) == set(wghs.geometry["shot"][is_changed])
    np.testing.assert_array_equal(cure(noisy).data.any(axis=1), ~is_changed)
    late = spoilt(mistakes.mistimed_blows, wghs, 0.02)
    is_changed = (late.data != wghs.data).any(axis=1)
    lateness = late.delay - cure(late).delay
    np.testing.assert_allclose(lateness, 0.02 * is_changed, atol=0.003)


@pytest.mark.parametrize(
    "mistake, strength, finding, verdict",
    [
        (mistakes.short_records, 0.4, "short records", "unreliable"),
        (mistakes.clipping, 0.5, "clipping", "doubtful"),
        (mistakes.gain_control, 0.1, "gain control", "doubtful"),
        (mistakes.gain_control, 0.25, "gain control", "doubtful"),
        (mistakes.reversed_pattern, 2, "reversed polarity", "unreliable"),
        (mistakes.time_break, 1, "time break", "good"),
        (mistakes.mixed_components, 2, "mixed components", "unreliable"),
        (mistakes.mixed_components, 3, "mixed components", "unreliable"),
        (mistakes.common_delay, 0.06, "common delay", "doubtful"),
        (mistakes.sources_at_zero, 150, "source elevation", "good"),
        (mistakes.wrong_unit, 0.01, "impossible speed", "unreliable"),
        (mistakes.wrong_unit, 0.1, "impossible speed", "doubtful"),
        (mistakes.wrong_unit, 100, "impossible speed", "unreliable"),
        (mistakes.degrees, 48, "positions in degrees", "unreliable"),
        (mistakes.wrong_end, 1, "source position", "unreliable"),
    ],
)
def test_a_mistake_is_named_with_its_remedy(wghs, mistake, strength, finding, verdict):
    for survey in (wghs, soil()):
        first = check(spoilt(mistake, survey, strength)).iloc[0]
        assert (first["finding"], first["verdict"]) == (finding, verdict)
        assert first["remedy"] and first["cured"] == (verdict == "good")


def test_sources_left_at_zero_are_put_on_the_slope():
    ground = {
        end: 150 + 0.1 * soil().geometry[f"{end}_x"] for end in ("receiver", "source")
    }
    geometry = soil().geometry.assign(receiver_z=ground["receiver"])
    cured = cure(sb.Survey(soil().data, soil().dt, geometry)).geometry
    np.testing.assert_allclose(cured["source_z"], ground["source"].clip(150, 154.6))


@pytest.mark.parametrize("source, group", [(-100, 20), (96, 1), (0, 2)])
def test_coordinates_that_contradict_the_offsets_are_doubted(tmp_path, source, group):
    x = np.arange(24)
    fields = {"SourceX": source, "GroupX": 101 * (group == 1) + group * x}
    path = tmp_path / "a.sgy"
    segy(
        path, shot(-10, 2 * x), offset=10 + 2 * x, TRACE_SAMPLE_INTERVAL=1000, **fields
    )
    with pytest.warns(sb.DataWarning, match="offset field .* 10 to"):
        survey = sb.read(path)
    assert "contradicted offsets" in set(check(survey)["finding"])
    mended = sb.read(path, geometry={"source_x": -10, "receiver_x": 2 * x})
    assert "contradicted offsets" not in set(check(mended)["finding"])


def test_the_source_check_is_fooled_by_no_crossing_line_or_weak_channel():
    along = 2.0 * np.arange(24)
    x, y = np.r_[along, np.full(24, 23.0)], np.r_[np.zeros(24), along - 23]
    traces = shot(0, np.hypot(x - 23, y + 30))
    traces[24] = 1e-3 * traces[24].std() * np.random.default_rng(0).normal(size=400)
    geometry = {"receiver_x": x, "receiver_y": y, "source_x": 23, "source_y": -30}
    crossing = sb.read(sb.Survey(traces, 1e-3, geometry))
    assert "source position" not in set(check(crossing)["finding"])
    misplaced = sb.Survey(traces, 1e-3, {**geometry, "source_y": 30})
    assert "source position" in set(check(misplaced)["finding"])


def test_without_positions_single_traces_are_still_checked():
    bare = sb.Survey(spoilt(mistakes.clipping, soil(), 0.5).data, soil().dt)
    assert only(bare)["finding"] == "clipping"
    with pytest.raises(sb.InputError, match="Survey"):
        check(soil().data)


@pytest.mark.parametrize("samples", [1, 5, 40])
@pytest.mark.parametrize("value", [0.0, 1.0, 1e30])
def test_records_of_almost_nothing_do_not_break_the_checks(samples, value):
    noise = np.random.default_rng(0).uniform(-1, 1, (len(soil()), samples))
    for traces in (value * noise, value + 0 * noise):
        cured = cure(sb.Survey(traces, 1e-3, soil().geometry))
        assert np.isfinite(cured.data).all() and np.isfinite(cured.delay).all()


def test_a_finding_reaches_every_method_unless_it_is_told_not_to_check():
    clipped = spoilt(mistakes.clipping, soil(), 0.5)
    methods = [sb.masw.pick, sb.masw.image, sb.masw.pick_line]
    for method in [*methods, functools.partial(sb.masw.invert_records, members=16)]:
        with warnings.catch_warnings(record=True) as told:
            warnings.simplefilter("always")
            result = method(clipped)
        assert result.verdict != "good" and "traces are clipped" in result.doubts
        assert sum("Record with less gain" in str(each.message) for each in told) == 1
    assert sb.masw.image(clipped, check=False).verdict == "good"


def test_no_mistake_moves_vs30_and_stays_good(wghs):
    middling = {m: levels[1:2] for m, levels in mistakes.STRENGTHS.items()}
    table = mistake_study.study(mistake_study.vs30_of_curve, wghs, 0, middling)
    assert (table["sound"] == "good").all()
    assert "silently wrong" not in set(table["outcome"])
    assert (table["outcome"] == "cured").sum() >= 6


def test_the_commands_show_the_findings_and_record_the_cures(tmp_path):
    soil().write(tmp_path / "sound.sgy")
    assert "no findings" in run("info", tmp_path / "sound.sgy")
    mistakes.flip(soil(), [3, 4]).write(tmp_path / "a.sgy")
    told = " ".join(run("info", tmp_path / "a.sgy").split())
    assert "reversed polarity, cured" in told and "channels 3-4" in told
    options = "--method", "curve", "--channels", "1-20", "--offsets", 0, 60
    told = run("masw", tmp_path / "a.sgy", *options, "-o", tmp_path / "out")
    assert told.count("reversed in polarity") == 1
    for name in ("curve", "profile"):
        assert "channels 3-4" in sb.load(tmp_path / f"out/{name}.nc").cures
    assert set(pd.read_csv(tmp_path / "out/profile.csv")["verdict"]) == {"good"}
