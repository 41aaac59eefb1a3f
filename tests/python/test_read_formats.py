import pickle

import numpy as np
import pandas as pd
import pytest
import segyio
from hypothesis import given
from hypothesis import strategies as st
from record_files import seg2, segy, shot

import seisbridge as sb
from seisbridge.formats import SegyFile

PLACES = ["source_x", "source_y", "source_z", "receiver_x", "receiver_y", "receiver_z"]
RAMP = np.arange(-30, 30, dtype="f4").reshape(3, 20)


def saved(path, content):
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize(
    "code, scale", [(1, 9), (2, 4096), (3, 4096), (4, 0.5), (5, 1)]
)
def test_seg2_sample_formats(tmp_path, code, scale, order):
    path = saved(tmp_path / "any.name", seg2(RAMP * scale, code=code, order=order))
    np.testing.assert_array_equal(sb.read(path).data, RAMP * scale)


def test_seg2_keywords(tmp_path):
    keywords = {
        "SAMPLE_INTERVAL": None,
        "RECEIVER_LOCATION": ["10 20 30", "12,5", None],
        "DESCALING_FACTOR": [2, 0, None],
        "DELAY": "-0,01",
    }
    in_file = {"SAMPLE_INTERVAL": "2.5E-4", "UNITS": "Feet", "SOURCE_LOCATION": -10}
    survey = sb.read(saved(tmp_path / "1", seg2(RAMP, keywords, file_keywords=in_file)))
    places = survey.geometry[PLACES] / 0.3048
    np.testing.assert_allclose(
        places[:2], [[-10, 0, 0, 10, 20, 30], [-10, 0, 0, 12.5, 0, 0]]
    )
    np.testing.assert_array_equal(survey.data, RAMP * [[2], [1], [1]])
    assert (survey.dt, survey.time[0], survey.has_geometry) == (0.00025, -0.01, False)
    assert (
        survey.headers.DELAY[0] == "-0,01"
        and survey.file_headers["1"]["UNITS"] == "Feet"
    )


@pytest.mark.parametrize("endian", ["big", "little"])
@pytest.mark.parametrize("code", [1, 2, 3, 5, 8])
def test_segy_agrees_with_segyio(tmp_path, code, endian):
    data = np.random.default_rng(code).normal(0, 30, (4, 52))
    fields = {"SourceX": 1250, "GroupX": [1, 2, 3, 4], "SourceGroupScalar": -100}
    fields |= {"SourceSurfaceElevation": 9, "SourceDepth": 2, "ElevationScalar": 10}
    binary = {"MeasurementSystem": 2}
    path = segy(tmp_path / "a", data, code=code, endian=endian, binary=binary, **fields)
    survey = sb.read(path)
    with segyio.open(path, ignore_geometry=True, endian=endian) as file:
        np.testing.assert_array_equal(survey.data, file.trace.raw[:])
        for field, value in file.header[3].items():
            assert survey.headers[str(field)][3] == value
    feet = survey.geometry[PLACES].iloc[3] / 0.3048
    np.testing.assert_allclose(feet, [12.5, 0, 70, 0.04, 0, 0])


def test_segy_without_coordinates_in_metres(tmp_path):
    offsets = {"offset": [5, 7, 9]}
    assert sb.read(segy(tmp_path / "a", RAMP, **offsets)).offset.tolist() == [5, 7, 9]
    angles = {"CoordinateUnits": 2, "GroupY": [170000, 170001, 170002]}
    with pytest.warns(sb.DataWarning, match="latitude"):
        assert not sb.read(segy(tmp_path / "b", RAMP, **angles)).has_geometry


@given(
    st.sampled_from(["a.sgy", "a.su"]),
    st.sampled_from([1, 2, 257, 514, 1000]),
    st.integers(1, 5),
    st.sampled_from([125e-6, 249e-6, 0.002, 0.05]),
    st.sampled_from([0, -0.5, -0.26875, 0.004]),
    st.sampled_from([0, 6e6]),
)
def test_written_files_read_back(tmp_path_factory, name, length, count, dt, delay, far):
    random = np.random.default_rng(length + count)
    places = np.round(random.uniform(-99, 99, (count, 6)), 2)
    places[:, [1, 4]] += far
    geometry = pd.DataFrame(places, columns=PLACES).assign(delay=delay)
    survey = sb.Survey(random.normal(size=(count, length)), dt, geometry)
    path = tmp_path_factory.mktemp("written") / name
    survey.write(path)
    back = sb.read(path)
    np.testing.assert_array_equal(back.data, survey.data)
    assert back.dt == pytest.approx(dt, rel=1e-12)
    pd.testing.assert_frame_equal(
        back.geometry.drop(columns="file"),
        survey.geometry.drop(columns="file"),
        rtol=0,
        atol=1e-8,
    )


def test_written_files_open_in_segyio_with_their_raw_headers(tmp_path):
    source = segy(tmp_path / "in", RAMP, NSummedTraces=7, INLINE_3D=[4, 5, 6])
    survey = sb.read(source, geometry={"source_x": 9, "spacing": 2.5, "line": 3})
    survey.write(tmp_path / "a.sgy")
    survey.write(tmp_path / "a.dat", format="su")
    for file in (
        segyio.open(tmp_path / "a.sgy", ignore_geometry=True),
        segyio.su.open(tmp_path / "a.dat", ignore_geometry=True, endian="little"),
    ):
        with file:
            np.testing.assert_array_equal(file.trace.raw[:], RAMP)
            assert [file.header[2][at] for at in (31, 37, 71, 81)] == [
                7,
                -4,
                -1000,
                5000,
            ]
    back = sb.read(tmp_path / "a.sgy").geometry
    assert back.inline.tolist() == [4, 5, 6] and set(back.line) == {3}
    with pytest.raises(sb.InputError, match="format"):
        survey.write(tmp_path / "a.txt")


@pytest.mark.parametrize("name", ["a.sgy", "a.su"])
def test_an_interval_of_no_whole_microseconds_survives(tmp_path, name):
    with pytest.warns(sb.DataWarning, match="62.5 µs"):
        sb.Survey(RAMP, 62.5e-6).write(tmp_path / name)
    assert sb.read(tmp_path / name).dt == 62.5e-6


@pytest.mark.parametrize("endian", ["big", "little"])
@pytest.mark.parametrize("code", [1, 3, 5])
def test_streaming_copy_keeps_every_header(tmp_path, code, endian):
    data = np.random.default_rng(0).normal(0, 99, (7, 34))
    path = segy(tmp_path / "in", data, code=code, endian=endian, CROSSLINE_3D=range(7))
    file = pickle.loads(pickle.dumps(SegyFile(path)))
    assert file.geometry().crossline.tolist() == list(range(7))
    with file.copy_with_samples(tmp_path / "out") as write:
        for (start, _), block in reversed(list(zip(file.ranges(3), file.blocks(3)))):
            assert block.geometry.crossline[0] == start
            write(block.data / 3, start)
    with segyio.open(tmp_path / "out", ignore_geometry=True, endian=endian) as copy:
        np.testing.assert_allclose(copy.trace.raw[:], file.read().data / 3, rtol=5e-7)
    old, new = np.fromfile(path, "u1"), np.fromfile(tmp_path / "out", "u1")
    assert (old[:3600] != new[:3600]).sum() == (code == 3)
    headers = [content[3600:].reshape(7, -1)[:, :240] for content in (old, new)]
    np.testing.assert_array_equal(*headers)


def test_an_unfinished_copy_leaves_the_earlier_file(tmp_path):
    file, out = SegyFile(segy(tmp_path / "in", RAMP)), saved(
        tmp_path / "out", "earlier"
    )
    for samples, cause in (RAMP[:2], "only 2 of 3"), (RAMP[:, 1:], "do not fit"):
        with pytest.raises(sb.InputError, match=cause):
            with file.copy_with_samples(out) as write:
                write(samples)
    with pytest.raises(sb.InputError, match="is the input"):
        file.copy_with_samples(file.path).__enter__()
    assert out.read_text() == "earlier" and len(list(tmp_path.iterdir())) == 2


@pytest.mark.parametrize(
    "text, dt",
    [
        ("time (ms);a;b\n-0,5;1;4\n0;2;6\n0,5;9;5\n", None),
        ("-0.0005 1 4\n0 2 6\n0.0005 9 5\n", None),
        (",0,1\n-0.0005,1,4\n0,2,6\n0.0005,9,5\n", None),
        ("time,0,2.5\n-0.0005,1,4\n0,2,6\n0.0005,9,5\n", None),
        ("t,a,b\n-0.5,1,4\n0,2,6\n0.5,9,5\n", 0.0005),
    ],
)
def test_traces_in_text_columns(tmp_path, text, dt):
    survey = sb.read(saved(tmp_path / "shot.txt", text), dt=dt)
    assert survey.data.tolist() == [[1, 2, 9], [4, 6, 5]]
    np.testing.assert_allclose(survey.time, [-0.0005, 0, 0.0005])


@pytest.mark.parametrize(
    "text, cause",
    [
        ("t,a\n0,1\n0.5,2\n1,7\n", "no unit"),
        ("t,a\n0,1\n0.001,2\n0.009,7\n", "even steps"),
        ("1 4\n2 6\n9 5\n", "no sample interval"),
        ("t,a\n0,1\n0.001,x\n", "holds 'x'"),
        ("Dear reader,\nthis is a letter.\n", "no rows of numbers"),
    ],
)
def test_doubtful_text_traces(tmp_path, text, cause):
    with pytest.raises(sb.InputError, match=cause):
        sb.read(saved(tmp_path / "shot.txt", text))


def test_named_channels_and_remarks_in_text_traces(tmp_path):
    path = saved(tmp_path / "a.csv", "ch2,note,ch1\n1,windy,2\n3,,1\n")
    with pytest.warns(sb.DataWarning, match="left out the text in note"):
        survey = sb.read(path, dt=0.001, geometry={"spacing": 5})
    assert survey.geometry.receiver_x.tolist() == [5, 0]


def test_mixed_files(tmp_path):
    first = saved(tmp_path / "1.dat", seg2(RAMP))
    short = segy(tmp_path / "2.sgy", RAMP[:, :8])
    with pytest.warns(sb.DataWarning, match="2.sgy has 8 samples"):
        survey = sb.read(tmp_path)
    assert survey.geometry.shot.tolist() == [1, 1, 1, 2, 2, 2]
    assert survey.data[3, 7:9].tolist() == [-23, 0]
    survey.write(tmp_path / "both.su")
    fast = saved(tmp_path / "3.dat", seg2(RAMP, {"SAMPLE_INTERVAL": 0.0005}))
    with pytest.raises(sb.InputError, match=r"1\.dat .* 1 ms and .*3\.dat 0.5 ms"):
        sb.read([first, short, fast])


def test_files_of_one_name_in_two_folders_stay_apart(tmp_path):
    for day in ("day [1]", "day [2]"):
        (tmp_path / day).mkdir()
        saved(tmp_path / day / "1.dat", seg2(RAMP, {"SHOT_SEQUENCE_NUMBER": 1}))
    survey = sb.read(tmp_path / "**/*.dat")
    assert list(survey.file_headers) == ["day [1]/1.dat", "day [2]/1.dat"]
    assert len(survey.shots()) == 2 and len(sb.read(tmp_path / "day [1]")) == 3


@pytest.mark.parametrize("decay", [0, 1])
def test_a_wrong_source_is_noticed_but_a_noisy_channel_is_not(decay):
    data = shot(-5, np.arange(24) * 2, decay=decay)
    data[17] = 50 * np.random.default_rng(0).normal(size=400)
    data[0] = 0
    sb.read(data, dt=0.001, geometry={"source_x": -5, "spacing": 2})
    with pytest.warns(sb.DataWarning, match="contradicts"):
        sb.read(data, dt=0.001, geometry={"source_x": 51, "spacing": 2})
