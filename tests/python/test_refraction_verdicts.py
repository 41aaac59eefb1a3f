"""First breaks and tomograms from records with field mistakes."""

import json

import field_sites
import mistakes
import numpy as np
import pandas as pd
import pytest
import refraction_cases as cases
from command_line import run

import seisbridge as sb
from seisbridge.quality._screen import screen
from seisbridge.refraction import correct_timing, read_picks, write_picks

LINE = cases.pairs([0, 12, 24, 36, 46], np.arange(0, 48, 2.0))
TIME = cases.gradient_times(cases.offsets(LINE), 400, 40)
PICKS = LINE.assign(time=TIME, error=5e-4)
LATE = PICKS.assign(time=TIME + 0.01 * (LINE.source_x == 24))
quiet = pytest.mark.filterwarnings("ignore::seisbridge.DataWarning")


def pick(survey, **options):
    return sb.refraction.pick(survey, threads=1, **options)


def tomography(picks):
    return sb.refraction.tomography(picks, cell_width=2, threads=1)


def altered(survey, mistake, strength):
    return mistake(survey, strength, np.random.default_rng(0))


def share_kept(picks, right):
    return np.mean(abs(picks.time - right.time) < 0.003)


@pytest.fixture(scope="module")
def fontaines(data):
    """Five shots that were on time, cut 0.2 s after the shot, and their picks."""
    survey = field_sites.fontaines(data)
    files = survey.geometry.file[survey.geometry.trigger_ok == 1].unique()[::6]
    survey = survey[survey.geometry.file.isin(files).values]
    survey = sb.Survey(survey.data[:, :1600], survey.dt, survey.geometry)
    return survey, pick(survey)


@pytest.fixture(scope="module")
def usf(data):
    survey = sb.read(data / "field/usf")
    return survey, pick(survey)


def test_sound_field_lines_are_good(data, usf):
    slope = pick(field_sites.refrapy_slope(data))
    for picks in usf[1], slope, data / "field/koenigsee/koenigsee.sgt":
        found = sb.refraction.tomography(picks, threads=1)
        assert (found.verdict, found.doubts) == ("good", "")
    assert usf[1].attrs["verdict"] == slope.attrs["verdict"] == "good"


def test_first_breaks_survive_gain_control(usf):
    with pytest.warns(sb.DataWarning, match="AGC"):
        picks = pick(altered(usf[0], mistakes.gain_control, 0.05))
    assert share_kept(picks, usf[1]) > 0.95


@quiet
@pytest.mark.parametrize(
    "mistake, strength, cause",
    [(mistakes.hum, 0.1, "hum"), (mistakes.clipping, 0.5, "clipped")],
)
def test_first_breaks_survive_hum_and_clipping(fontaines, mistake, strength, cause):
    picks = pick(altered(fontaines[0], mistake, strength))
    assert share_kept(picks, fontaines[1]) > 0.9 and cause in picks.attrs["cures"]
    assert not sb.refraction.reciprocity(picks).mistimed.any()


def test_first_breaks_survive_a_trigger_spike(fontaines):
    survey, right = fontaines
    spiked = survey.data.copy()
    spiked[:, 800:803] += 0.2 * np.median(abs(spiked).max(axis=1))
    assert share_kept(pick(survey.with_data(spiked)), right) > 0.95


@quiet
@pytest.mark.parametrize("site", ["wghs", "danube"])
def test_the_picks_that_noisy_records_keep_are_fitted(data, site):
    picks = correct_timing(pick(getattr(field_sites, site)(data)))
    found = sb.refraction.tomography(picks, threads=1)
    assert picks.time.notna().mean() > 0.6 and found.chi2 < 3 and found.rms < 0.003


def test_a_delay_of_all_shots_shows_in_records_and_in_picks_alone(fontaines):
    with pytest.warns(sb.DataWarning, match="ll shots have a delay"):
        picks = pick(altered(fontaines[0], mistakes.common_delay, 0.02))
    assert picks.attrs["verdict"] == "unreliable"
    with pytest.warns(sb.DataWarning, match="at least 5 ms too late"):
        assert tomography(PICKS.assign(time=TIME + 0.005)).verdict == "doubtful"


def test_a_tomogram_that_misses_its_picks_says_so(fontaines):
    with pytest.warns(sb.DataWarning, match="misses its picks"):
        found = tomography(pick(altered(fontaines[0], mistakes.common_delay, 0.2)))
    assert found.verdict == "unreliable" and found.chi2 > 25


def test_sources_left_at_zero_are_grounded_or_doubted(fontaines):
    survey = altered(fontaines[0], mistakes.sources_at_zero, 150)
    with pytest.warns(sb.DataWarning, match="put on the ground"):
        picks = pick(survey)
    assert picks.source_z.values == pytest.approx(150, abs=1)
    assert picks.attrs["verdict"] == "good" and share_kept(picks, fontaines[1]) > 0.98
    assert sb.plot.first_breaks(survey, picks).lines
    with pytest.warns(sb.DataWarning, match="150 m under the ground"):
        raised = correct_timing(PICKS.assign(source_z=0, receiver_z=150))
    assert raised.attrs["verdict"] == "unreliable"


def three_components(survey):
    """The vertical is the second of each three, after one auxiliary trace."""
    rows = np.r_[0, np.repeat(np.arange(len(survey)), 3)]
    names = ["auxiliary", *["radial", "vertical", "transverse"] * len(survey)]
    geometry = survey.geometry.iloc[rows].reset_index(drop=True).assign(component=names)
    geometry["channel"] = np.r_[
        0, 3 * geometry.channel[1:] + np.arange(len(rows) - 1) % 3
    ]
    geometry.loc[0, "receiver_x"] = -5e5
    lag = {"radial": 20, "transverse": 40}
    data = [np.roll(survey.data[i], lag.get(name, 0)) for i, name in zip(rows, names)]
    return sb.Survey(np.array(data), survey.dt, geometry)


@quiet
def test_one_component_is_picked_plotted_edited_and_gives_q():
    plain, exact = cases.absorbing_survey()
    plain, exact = plain[:244], exact[:244]
    survey = three_components(plain)
    picks = pick(survey)
    assert (picks.index == np.arange(2, len(survey), 3)).all()
    assert picks.time.values == pytest.approx(pick(plain).time.values)
    radial = pick(survey, component="radial")
    assert np.nanmedian(radial.time.values - picks.time) == pytest.approx(
        0.005, abs=5e-4
    )

    drawn = sb.plot.first_breaks(survey, radial, shot=1).lines[0].get_ydata()
    assert drawn == pytest.approx(radial.time.values[61:122], nan_ok=True)
    editor = sb.edit.first_breaks(picks, survey, shot=1)
    assert editor.ax.lines[-2].get_ydata() == pytest.approx(picks.time.values[61:122])

    layers = cases.section(lambda x, d: np.where(d < 10, 600, 1800), 122, 20, 2)
    expected = sb.refraction.attenuation(plain, pick(plain), layers).inverse_q
    for records in survey, screen(survey, "first_breaks", None):
        found = sb.refraction.attenuation(records, picks, layers)
        assert found.inverse_q.values == pytest.approx(expected.values, abs=1e-4)


def test_chosen_traces_keep_their_numbers_and_a_dead_geophone_its_row():
    survey = cases.records(LINE, TIME, noise=0.02)
    picks = pick(survey, offsets=(0, 30), channels="1-20")
    is_chosen = (survey.offset <= 30) & (survey.geometry.channel <= 20)
    assert picks.index.tolist() == np.flatnonzero(is_chosen).tolist()
    assert picks.time.values == pytest.approx(TIME[is_chosen], abs=0.0015)
    assert json.loads(picks.attrs["settings"])["offsets"] == [0, 30]
    survey.geometry["component"] = np.where(LINE.index == 7, "dead", "")
    with pytest.warns(sb.DataWarning, match="dead"):
        picks = pick(survey)
    assert len(picks) == len(survey) and picks.index[picks.time.isna()].tolist() == [7]


def test_a_late_repeat_is_moved_and_drawn_as_recorded():
    line = cases.pairs([-2, -2, -2, 48], np.arange(0, 48, 2.0))
    time = cases.gradient_times(cases.offsets(line), 400, 40)
    survey = cases.records(line, time, noise=0.02)
    survey.geometry["shot"] = 1 + line.index // 24
    survey.geometry.loc[24:47, "delay"] += 0.01
    with pytest.warns(sb.DataWarning, match="mistimed against its repeats"):
        picks = pick(survey)
    assert picks.time.values == pytest.approx(time, abs=0.0015)
    drawn = sb.plot.first_breaks(survey, correct_timing(picks), shot=1).lines[0]
    assert drawn.get_ydata() == pytest.approx(time[:24] + 0.01, abs=0.0015)


@pytest.mark.parametrize("name", ["picks.csv", "picks.sgt"])
def test_doubts_survive_a_file_and_only_those_of_the_table_lapse(tmp_path, name):
    with pytest.warns(sb.DataWarning, match="1 shot.s. are mistimed"):
        picks = correct_timing(LATE, tolerance=1)
    write_picks(picks, tmp_path / name)
    read = read_picks(tmp_path / name)
    assert read.attrs == picks.attrs and "verdict" not in read
    assert correct_timing(read).attrs["verdict"] == "good"
    assert tomography(read[read.source_x != 24]).verdict == "good"

    picks.attrs["doubts"] += " A lorry passed."
    write_picks(picks, tmp_path / name)
    found = tomography(correct_timing(tmp_path / name))
    assert (found.verdict, found.doubts) == ("doubtful", "A lorry passed.")


def test_anisotropy_and_attenuation_inherit_doubts():
    survey, picks = cases.absorbing_survey()
    picks.attrs = {"verdict": "unreliable", "doubts": "A lorry passed."}
    layers = cases.section(lambda x, d: np.where(d < 10, 600, 1800), 122, 20, 2)
    found = sb.refraction.attenuation(survey[:244], picks[:244], layers, threads=1)
    assert (found.verdict, found.doubts) == ("unreliable", "A lorry passed.")
    with pytest.warns(sb.DataWarning, match="unresolved"):
        found = sb.refraction.anisotropy(picks[:122], cell_width=6, threads=1)
    assert found.verdict == "unreliable" and "lorry passed. Vx/Vz is" in found.doubts


def test_the_verdict_reaches_the_summary_the_plots_and_every_file(tmp_path):
    survey = cases.records(LINE, TIME + 0.008, noise=0.02, slow_waves=False)
    survey.write(tmp_path / "line.sgy")
    said = run(
        "refraction", tmp_path / "line.sgy", "--channels", "1-20", "-o", tmp_path
    )
    assert "100 picks" in said and "Verdict: doubtful. All shots have" in said
    for name in "picks.csv", "reciprocity.csv", "vp.csv":
        table = pd.read_csv(tmp_path / name)
        assert set(table.verdict) == {"doubtful"} and "delay" in table.doubts[0]
    picks, found = read_picks(tmp_path / "picks.sgt"), sb.load(tmp_path / "tomogram.nc")
    assert picks.attrs["verdict"] == found.verdict == "doubtful"
    for ax in (
        sb.plot.first_breaks(survey, picks),
        sb.plot.traveltimes(picks),
        sb.plot.residuals(found),
        sb.plot.tomogram(found),
    ):
        assert [text.get_text()[:8] for text in ax.texts] == ["Doubtful"]
    refused = run(
        "refraction",
        tmp_path / "picks.sgt",
        "--offsets",
        0,
        9,
        "-o",
        tmp_path,
        status=1,
    )
    assert "--offsets chooses among the traces" in refused
