"""Stations and components: what the headers say, and what each method takes."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

import seisbridge as sb
from record_files import seg2, segy

X = 2.0 * np.arange(24)
GROUND = [4, 8], [400, 600, 1000], [180, 280, 450], [1800, 1900, 2000]
NAMES = "vertical", "radial", "transverse"


@pytest.fixture(scope="module")
def each():
    return {n: sb.modelling.layered(*GROUND, [-8], X, component=n) for n in NAMES}


def interleaved(traces, names, dt):
    data = np.stack(traces, axis=1).reshape(len(names) * len(X), -1)
    geometry = {"source_x": -8, "receiver_x": np.repeat(X, len(names))}
    return sb.Survey(data, dt, {**geometry, "component": np.tile(names, len(X))})


@pytest.fixture(scope="module")
def three(each):
    return interleaved([each[n].data for n in NAMES], NAMES, each["radial"].dt)


def picks(survey, **options):
    return sb.masw.pick(survey, **options)["velocity"].values


def alone(each, name):
    return interleaved([each[name].data], [name], each[name].dt)


def test_segy_trace_codes_name_components_and_survive_writing(tmp_path, three):
    fields = {"SourceX": -8, "GroupX": np.repeat(X, 3), "TRACE_SAMPLE_INTERVAL": 1000}
    codes = np.tile([12, 14, 13], 24)
    path = segy(tmp_path / "a.sgy", three.data, TraceIdentificationCode=codes, **fields)
    sb.read(path).write(tmp_path / "b.sgy")
    for survey in map(sb.read, (path, tmp_path / "b.sgy")):
        assert survey.geometry["component"].tolist() == [*NAMES] * 24
        assert survey.geometry["station"].tolist() == np.repeat(1 + X // 2, 3).tolist()
        assert len(survey.shots()) == 1


def test_a_method_takes_the_component_that_it_needs(each, three):
    np.testing.assert_array_equal(picks(three), picks(alone(each, "vertical")))
    np.testing.assert_array_equal(
        picks(three, component="R"), picks(alone(each, "radial"))
    )
    love = sb.masw.pick(three, wave="love").dropna("frequency", subset=["velocity"])
    exact = sb.dispersion.phase_velocity(love.frequency, *GROUND, wave="love")
    assert np.median(abs(love.velocity / exact - 1)) < 0.02
    assert sb.masw.pick(alone(each, "transverse")).attrs["wave"] == "love"


def test_a_line_takes_it_on_workers_too(tmp_path, each, three):
    three.write(tmp_path / "a.sgy")
    wanted = sb.masw.pick_line(alone(each, "transverse"), window=18)
    with ThreadPoolExecutor(1) as executor:
        for options in ({}, {"executor": executor}):
            got = sb.masw.pick_line(
                tmp_path / "a.sgy", window=18, wave="love", **options
            )
            np.testing.assert_allclose(got.velocity, wanted.velocity, rtol=1e-4)
            assert got.attrs["wave"] == "love"


def test_north_and_east_are_rotated_to_the_line(each):
    bearing = np.radians(30)
    radial, transverse = each["radial"].data, each["transverse"].data
    north = np.cos(bearing) * radial - np.sin(bearing) * transverse
    east = np.sin(bearing) * radial + np.cos(bearing) * transverse
    survey = interleaved([north, east], ["N", "E"], each["radial"].dt)
    for end in ("source", "receiver"):
        along = survey.geometry[f"{end}_x"].copy()
        survey.geometry[f"{end}_x"] = along * np.sin(bearing)
        survey.geometry[f"{end}_y"] = along * np.cos(bearing)
    np.testing.assert_allclose(
        picks(survey, wave="love"), picks(alone(each, "transverse")), rtol=1e-3
    )


def test_a_method_asks_where_it_cannot_know(each, three):
    unknown = interleaved([each["radial"].data] * 2, ["1", "2"], three.dt)
    with pytest.raises(sb.InputError, match="1, 2.*component="):
        picks(unknown)
    with pytest.raises(sb.InputError, match="no pressure component"):
        picks(three, component="pressure")
    with pytest.raises(sb.InputError, match="does not hold love"):
        picks(three, component="vertical", wave="love")
    with pytest.warns(sb.DataWarning, match="holds no Rayleigh"):
        curve = sb.masw.pick(alone(each, "transverse"), wave="rayleigh")
    assert curve.verdict == "doubtful"


def test_channels_and_offsets_choose_traces(each, three):
    nameless = sb.Survey(three.data, three.dt, three.geometry.assign(component=""))
    vertical = alone(each, "vertical")
    for channels in ("1-72/3", range(1, 73, 3)):
        np.testing.assert_array_equal(
            picks(nameless, channels=channels), picks(vertical)
        )
    np.testing.assert_array_equal(
        picks(vertical, offsets=(8, 40)), picks(vertical[:17])
    )
    for bad in ("5-1", "1-", "1-9/0", "", [99], ["a"]):
        with pytest.raises(sb.InputError, match="channels"):
            picks(vertical, channels=bad)
    with pytest.raises(sb.InputError, match="8 to 54 m"):
        picks(vertical, offsets=(100, 200))


def test_seg2_keywords_name_components_and_a_time_break_takes_no_place(tmp_path, each):
    traces, dt = each["transverse"].data, each["transverse"].dt
    keywords = {
        "SAMPLE_INTERVAL": dt,
        "TRACE_TYPE": ["TIME_BREAK"] + ["SEISMIC_DATA"] * 24,
        "RECEIVER": "SH_HORIZONTAL_GEOPHONE",
    }
    pulse = 1e3 * np.eye(1, traces.shape[1])
    (tmp_path / "a.sg2").write_bytes(seg2(np.r_[pulse, traces], keywords))
    survey = sb.read(
        tmp_path / "a.sg2", geometry={"source_x": -8, "receiver_spacing": 2}
    )
    assert survey.geometry["component"].tolist() == ["auxiliary"] + ["transverse"] * 24
    with pytest.warns(sb.DataWarning, match="auxiliary.*channel 1"):
        np.testing.assert_array_equal(picks(survey), picks(alone(each, "transverse")))


def test_a_geometry_table_gives_components(three):
    table = pd.DataFrame({"channel": range(1, 73), "component": ["Z", "SV", "SH"] * 24})
    table["STATION"] = np.repeat([f"A{number}" for number in range(24)], 3)
    assert sb.read(three, geometry=table).geometry["station"].tolist()[2:4] == [
        "A0",
        "A1",
    ]
    nameless = sb.Survey(three.data, three.dt, three.geometry.assign(component=""))
    np.testing.assert_array_equal(
        picks(sb.read(nameless, geometry=table)), picks(three)
    )
