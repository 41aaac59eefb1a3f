import numpy as np
import pandas as pd
import pytest
from command_line import run
from hv_noise import bump, hum, layer, noise, survey

import seisbridge as sb
from seisbridge.cli._reading import read_survey
from seisbridge.formats import read_geopsy_hv, write_geopsy_hv

NAMES = ["../$a$", "=1+1\n2", "../$A$"]
RECORDS = [noise(0, layer(2)), noise(1) + [[0], [1], [1]] * hum(1, 4), noise(2)]


@pytest.fixture(scope="module")
def result():
    places = {"receiver_x": [512345.25, 2, 3], "receiver_y": 6123456.5}
    return sb.passive.hv(survey(*RECORDS, station=NAMES, **places))


def geopsy_file(path, *notes, gain=bump(2, 5)):
    frequency = np.geomspace(0.3, 30, 200)
    rows = np.c_[frequency, gain(frequency)[:, None] * [1, 1 / 1.2, 1.2]]
    header = "\n".join([*notes, "Frequency\tAverage\tMin\tMax"])
    np.savetxt(path, rows, "%.6g", "\t", header=header)
    return path


def test_files_keep_curves_f0_places_and_doubts(result, tmp_path):
    paths = [tmp_path / f"{index}.hv" for index in range(3)]
    for index, path in enumerate(paths):
        write_geopsy_hv(result.isel(station=index), path)
    back = read_geopsy_hv(paths)
    for name in "hv hv_low hv_high f0 f0_error receiver_x window_length".split():
        np.testing.assert_allclose(back[name], result[name], rtol=1e-7)
    for name in ("clear", "windows_kept", "station_verdict", "station_doubts"):
        assert list(back[name].values) == list(result[name].values)
    assert list(back.station.values) == ["../$a$", "=1+1 2", "../$A$"]
    assert "machine" in back.reason.values[1]
    with pytest.raises(sb.InputError, match="one station"):
        write_geopsy_hv(result, paths[0])


def test_geopsys_own_files_are_read_with_their_logs(data):
    read = read_geopsy_hv(sorted((data / "field/wellington_hv").glob("*.hv")))
    assert list(read.f0) == [0.707604, 0.728194] and read.clear.all()
    assert list(read.windows_kept) == [30, 60] and (read.window_length == 59.99).all()
    assert read.f0_error[0] == pytest.approx(0.168, abs=0.001)
    assert read.hv[0, 0] == 1.44719 and read.receiver_x.isnull().all()


def test_a_files_f0_is_taken_only_with_its_evidence(tmp_path):
    count, f0 = "Number of windows = 30", "f0 from average\t2"
    spread = "f0 from windows\t2\t1.9\t2.1"

    def reason(*notes, **more):
        read = read_geopsy_hv(geopsy_file(tmp_path / "a.hv", *notes, **more))
        return "clear" if read.clear.item() else read.reason.item()

    def two_peaks(frequency):
        return bump(2, 5)(frequency) * bump(0.7, 3)(frequency)

    assert reason(count, f0, spread) == "clear"
    assert reason(count, f0.replace(" ", "\xa0"), spread.replace(".", ",")) == "clear"
    assert "scatter" in reason(count, f0)
    assert "number of windows" in reason(f0, spread)
    assert "lowest clear peak is 0.7" in reason(count, f0, spread, gain=two_peaks)
    with pytest.raises(sb.InputError, match="cannot read the numbers"):
        reason(count, "f0 from average\ttwo")


@pytest.mark.parametrize(
    "text, words",
    [
        ("1 2 3 4\n2 2 1 4\n3 2 1 4", "no H/V curve at 1 Hz"),
        ("1 2 1 4\n1 3 1 4\n3 2 1 4", "distinct"),
        ("1 2\n2 2\n3 2", "a.hv"),
        ("", "empty"),
    ],
)
def test_other_files_are_refused(text, words, tmp_path):
    (tmp_path / "a.hv").write_text(text)
    with pytest.raises(sb.InputError, match=words):
        read_geopsy_hv(tmp_path / "a.hv")


def test_plots_show_f0_and_only_the_chosen_stations_verdict(result):
    ax = sb.plot.hv(result.isel(station=0))
    assert "f0 = 2" in ax.get_title() and "Doubtful" not in str(list(ax.texts))
    ax = sb.plot.hv(result.isel(station=1), view="azimuth")
    assert "no clear peak" in ax.get_title() and ax.texts[0].get_text() == "Doubtful"
    assert "1 of 3" in sb.plot.hv(result).get_title()
    with pytest.raises(sb.InputError, match="one station"):
        sb.plot.hv(result, view="curve")


def test_the_command_stays_inside_its_folder_and_replays(tmp_path, monkeypatch):
    given = survey(*RECORDS, receiver_x=[1, 2, 3], source_x=0)
    given.geometry["component"] = ["vertical", "radial", "transverse"] * 3
    given.write(tmp_path / "noise.sgy")
    names = np.repeat(["../a", "=1+1", "../A"], 3)

    def read_with_names(options):  # SEG-Y has no place for them
        read = read_survey(options)
        read.geometry["station"] = names
        return read

    monkeypatch.setattr("seisbridge.cli.hv.read_survey", read_with_names)
    first, second = tmp_path / "first", tmp_path / "second"
    options = "--window", 25, "--no-figures"
    printed = run("hv", tmp_path / "noise.sgy", *options, "-o", first)
    assert "Clear f0 at 1 of 3" in printed and "Verdict: doubtful" in printed
    assert {file.name for file in first.iterdir()} == {
        *"hv.nc hv.png stations.csv curves.csv peaks.csv settings.json".split(),
        *("station____a.hv", "station__1_1.hv", "station____A_2.hv"),
    }
    stations = pd.read_csv(first / "stations.csv")
    assert list(stations["station"]) == ["../a", "'=1+1", "../A"]
    assert stations["f0 (Hz)"][0] == pytest.approx(
        sb.load(first / "hv.nc").f0.values[0]
    )
    run("hv", "--settings", first / "settings.json", "-o", second)
    assert (first / "curves.csv").read_bytes() == (second / "curves.csv").read_bytes()
