"""Noise, and tables of stations, as far as they need no ObsPy."""

import struct
import sys

import numpy as np
import pandas as pd
import pytest
from command_line import run
from record_files import seg2, segy, shot

import seisbridge as sb
from seisbridge._runtime import call

NAMES, DT = ["STN1", "STN2", "STN3"], 0.01
PLACES = np.array([[0, 0], [30.5, 0], [0, 40.25]])
NOISE = np.random.default_rng(0).normal(size=(9, 1200)).astype("f4")
AT_ROME = {"lat": [41.9, 41.9, 41.9004], "lon": [12.5, 12.5004, 12.5]}


@pytest.fixture
def named():
    geometry = {"station": np.repeat(NAMES, 3), "component": list("ZNE") * 3, "shot": 1}
    return sb.Survey(NOISE, DT, geometry)


def with_table(survey, text, tmp_path):
    (tmp_path / "stations.txt").write_text(text)
    return sb.read(survey, geometry=tmp_path / "stations.txt")


def places(survey):
    rows = survey.geometry.drop_duplicates("station")
    return rows[["receiver_x", "receiver_y"]].to_numpy()


def sides(survey):
    east, north = (places(survey)[1:] - places(survey)[0]).T
    return east[0], north[1]


def metres_a_degree(latitude):
    """East and north, by the usual series for WGS 84."""
    cos = np.cos(np.radians(latitude) * np.arange(6))
    return cos @ [0, 111412.84, 0, -93.5, 0, 0.118], cos @ [
        111132.92,
        0,
        -559.82,
        0,
        1.175,
        0,
    ]


@pytest.mark.parametrize(
    "text",
    [
        "UT_STN3\t0\t40.25\r\nUT_STN1\t0\t0\r\nUT_STN2\t30.5\t0\r\nUT_STN9\t1\t1\r\n\n",
        "UT STN3 0 40.25 7\nUT STN1 0 0 7\nUT STN2 30.5 0 7",
        "0 40.25 0 stn3\n0 0 0 stn1\n30.5 0 0 stn2",
        "Name;Northing (m);Easting (m)\nUT.STN3;40,25;0\nUT.STN1;0;0\nUT.STN2;0;30,5",
        "no,tag,x [cm],y [cm]\n1,STN 03,0,4025\n2,STN 01,0,0\n3,STN 02,3050,0",
        "station,receiver_x,receiver_y\nSTN3,0,40.25\nSTN1,0,0\nSTN2,30.5,0",
        "id,E,N,lat,lon\nSTN3,0,40.25,1,2\nSTN1,0,0,1,2\nSTN2,30.5,0,1,2",
    ],
)
def test_tables_match_stations_by_name(named, text, tmp_path):
    survey = with_table(named, text, tmp_path)
    np.testing.assert_array_equal(places(survey), PLACES)
    assert survey.geometry["station"].tolist() == np.repeat(NAMES, 3).tolist()
    assert survey.geometry["component"].tolist() == ["vertical", "north", "east"] * 3
    assert repr(survey) == (
        "<Survey: noise at 3 stations, 3 components, 12 s at 100 Hz, aperture 50.5 m>"
    )


def test_dicts_and_frames_serve_as_tables(named):
    utm = PLACES + (312345.678, 5432109.876)
    columns = {"station": NAMES, "easting": utm[:, 0], "northing": utm[:, 1]}
    indexed = pd.DataFrame(columns).set_index("station")[::-1]
    for table in (columns, indexed, dict(zip(NAMES, utm))):
        np.testing.assert_array_equal(places(sb.read(named, geometry=table)), utm)


@pytest.mark.parametrize("latitude, longitude", [(-41.3, 174.8), (64.1, 179.9998)])
@pytest.mark.parametrize(
    "header, row",
    [
        ("", "{0} {1} {2}"),
        ("", "{0} {2} {1}"),
        ("sta x y\n", "{0} {2} {1}"),
        ("Site,Lon (deg),Lat (deg)\n", "{0},{2},{1}"),
    ],
)
def test_degrees_become_metres(named, latitude, longitude, header, row, tmp_path):
    east, north = (PLACES / metres_a_degree(latitude)).T
    rows = zip(NAMES, latitude + north, (longitude + east + 180) % 360 - 180)
    text = header + "\n".join(row.format(*each) for each in rows)
    survey = with_table(named, text, tmp_path)
    np.testing.assert_allclose(sides(survey), (30.5, 40.25), rtol=1e-5)
    assert survey.geometry["latitude"][0] == latitude


def test_degrees_hold_over_tens_of_kilometres_and_to_the_west(named):
    table = {"name": NAMES, "lat": [0, 0, 0.5], "Longitude (°W)": [20, 20.5, 20]}
    expected = -0.5 * 111319.49, 0.5 * 110574.28
    np.testing.assert_allclose(sides(sb.read(named, geometry=table)), expected, 1e-4)


@pytest.mark.parametrize(
    "text, cause",
    [
        ("STN1 0 0\nSTN2 5 0", "no row for station STN3"),
        ("A 0 0\nB 5 0\nC 0 5", "no row for station STN1, STN2, STN3. It lists A"),
        ("STN1 0 0\nSTN2 5 0\nSTN3 0 5\nUT_STN3 9 5", "differ for station STN3"),
        ("STN1 41.9 12.5\nSTN2 41.9003 12.5\nSTN3 41.9 12.5004", "could be the lat"),
        ("STN1 41.2 170.5\nSTN2 43.9 172.5\nSTN3 42 171", "metres or degrees"),
        ("name lat lon\nSTN1 174 41\nSTN2 174 42\nSTN3 175 41", "not swapped"),
        ("x y z\n0 0 1\n5 0 1\n0 5 1", "names no stations"),
        ("name lat z\nSTN1 74 41\nSTN2 74 42\nSTN3 75 41", "no longitude"),
        ("STN1 0 0 1\nSTN2 5 O 1\nSTN3 0 5 1", "'O' as a coordinate of STN2"),
        ("name x y zone\nSTN1 0 0 32T\nSTN2 5 0 33T\nSTN3 0 5 32T", "UTM zones"),
    ],
)
def test_tables_that_cannot_be_trusted(named, text, cause, tmp_path):
    with pytest.raises(sb.InputError, match=cause):
        with_table(named, text, tmp_path)


@pytest.mark.parametrize(
    "text, doubt",
    [
        ("name,x,y\nSTN1,0,0\nSTN2,,\nSTN3,0,5", "position of STN2 empty"),
        ("name,x,why\nSTN1,0,0\nSTN2,5,0\nSTN3,0,5", "If 'why' is their northing"),
        ("STN1 5e6 3e5\nSTN2 5000009 3e5\nSTN3 5e6 300009", "UTM in the other order"),
        ("STN1 41.2 120.5\nSTN2 48.9 112.5\nSTN3 42 131", "were read as metres"),
    ],
)
def test_doubtful_tables(named, text, doubt, tmp_path):
    with pytest.warns(sb.DataWarning, match=doubt):
        with_table(named, text, tmp_path)


def test_a_tiny_array_in_metres_is_no_degrees(named, tmp_path):
    for text in (
        "STN1 0.3 0\nSTN2 -0.15 0.26\nSTN3 -0.15 -0.26",
        "name,x (m),y (m)\nSTN1,120.3,20\nSTN2,119.85,20.26\nSTN3,119.85,19.74",
    ):
        assert sides(with_table(named, text, tmp_path)) == pytest.approx((-0.45, -0.26))


def test_two_layouts_are_not_mixed(named):
    tables = [dict(zip(NAMES, PLACES)), dict(zip(NAMES, 2 * PLACES))]
    with pytest.raises(sb.InputError, match="different places. Read each array"):
        sb.read([named, named], geometry=tables)


def test_an_array_takes_its_stations_in_order():
    survey = sb.read(NOISE[:3], dt=DT, geometry={"station": NAMES, **AT_ROME})
    assert np.shares_memory(survey.data, NOISE)
    assert survey.geometry["station"].tolist() == NAMES
    np.testing.assert_allclose(
        sides(survey), np.multiply(4e-4, metres_a_degree(41.9)), 1e-5
    )
    geometry = {"station": np.repeat(NAMES, 3), "component": list("ZNE") * 3}
    survey = sb.read(NOISE, dt=DT, geometry=geometry)
    assert len(survey.shots()) == 1 and repr(survey).endswith("no positions>")
    with pytest.raises(sb.InputError, match="3 rows .*STN1.* 4 stations"):
        sb.read(NOISE[:4], dt=DT, geometry={"station": NAMES, **AT_ROME})
    with pytest.warns(sb.DataWarning, match="lists the stations as 2, 3, 1"):
        sb.read(NOISE[:3], dt=DT, geometry={"station": [2, 3, 1], **AT_ROME})


def test_offsets_cost_no_precision_and_make_no_step():
    counts = np.random.default_rng(1).integers(-9, 9, (2, 1200))
    given = np.ma.array((counts + [[2**30], [500]]).astype("i4"))
    given[1, 100:200] = np.ma.masked
    expected = np.ma.array(counts, mask=given.mask).anom(axis=1).filled(0)
    np.testing.assert_allclose(sb.read(given, dt=DT).data, expected, atol=1e-5)


def test_horizontals_are_turned_once():
    angle, (vertical, north, east) = np.radians(30), NOISE[:3]
    first = north * np.cos(angle) + east * np.sin(angle)
    second = east * np.cos(angle) - north * np.sin(angle)
    second[500:600] = 0
    geometry = {"station": "A", "component": ["Z", "1", "2"]}
    with pytest.warns(sb.DataWarning, match="1, 2 of station A were not turned"):
        given = sb.read(np.array([vertical, first, second]), dt=DT, geometry=geometry)
    expected = NOISE[:3].copy()
    expected[1:, 500:600] = 0
    survey = given
    for _ in range(2):
        survey = sb.read(survey, geometry={"station": ["A"], "azimuth": [30]})
        np.testing.assert_allclose(survey.data, expected, atol=1e-6)
        assert survey.geometry["component"].tolist() == ["vertical", "north", "east"]
    np.testing.assert_array_equal(given.data[2], second.astype("f4"))
    for azimuth in 30, [0, 30, 120]:
        survey = sb.read(given.data, dt=DT, geometry={**geometry, "azimuth": azimuth})
        np.testing.assert_allclose(survey.data, expected, atol=1e-6)


def test_a_dead_component_is_named(named):
    data = NOISE.copy()
    data[4] = 7
    with pytest.warns(sb.DataWarning, match="Dead.*STN2 north"):
        sb.read(named.with_data(data))


@pytest.mark.parametrize("source", [None, 0])
def test_consecutive_seg2_files(tmp_path, source):
    for number in range(4):
        clock = {
            "ACQUISITION_DATE": "09/Jun/2017",
            "ACQUISITION_TIME": f"16:55:{4 * number:02}",
        }
        keywords = {
            "SAMPLE_INTERVAL": DT,
            "SOURCE_LOCATION": source,
            "RECEIVER_LOCATION": range(9),
        }
        samples = 100 + NOISE[:, : 400 if number < 3 else 200]
        (tmp_path / f"{number}.dat").write_bytes(
            seg2(samples, keywords, file_keywords=clock)
        )
    table = "".join(f"G{n} {5 * n} {n * n}\n" for n in range(9))
    survey = with_table(tmp_path, table, tmp_path)
    last = survey.shots()[3]
    assert last.geometry["station"].tolist() == [f"G{n}" for n in range(9)]
    assert places(last)[8].tolist() == [40, 64]
    assert last.geometry["start_time"][0] == "2017-06-09T16:55:12"
    assert abs(last.data.mean()) < 1e-4 and not last.data[:, 200:].any()
    printed = run("info", tmp_path)
    assert "14 s in 4 record(s)" in printed and "source" not in printed


def test_a_source_left_in_the_headers_of_noise_is_no_contradiction(tmp_path):
    keywords = {"SOURCE_LOCATION": -5, "RECEIVER_LOCATION": range(0, 45, 5)}
    footstep = shot(40, range(0, 45, 5), samples=10000)
    for number, samples in enumerate([footstep, np.resize(NOISE, footstep.shape)]):
        (tmp_path / f"{number}.dat").write_bytes(seg2(samples, keywords))
    assert len(sb.read(tmp_path).shots()) == 2
    with pytest.warns(sb.DataWarning, match="contradicts"):
        sb.read(tmp_path / "0.dat")


def test_segy_noise(tmp_path):
    clock = {
        "YearDataRecorded": 2020,
        "DayOfYear": 60,
        "HourOfDay": 3,
        "TimeBaseCode": 4,
    }
    fields = {"GroupX": 500000 + 5 * np.arange(9), "GroupY": 4000000, **clock}
    path = segy(tmp_path / "a.sgy", NOISE, binary={"Interval": 10000}, **fields)
    survey = sb.read(path)
    assert survey.geometry["start_time"][0] == "2020-02-29T03:00:00Z"
    assert "noise at 9 stations" in repr(survey) and "aperture 40 m" in repr(survey)
    degrees = {"channel": range(1, 10), "x": 12.5 + np.arange(9) / 1e4, "y": 41.9}
    with pytest.warns(sb.DataWarning, match="look like degrees"):
        sb.read(path, geometry=pd.DataFrame(degrees))


def test_without_obspy_the_error_says_how_to_get_it(data, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "obspy", None)
    sac = struct.pack("<f300xi8xi20xi76xi208x", DT, 6, 10, 1, 1) + bytes(40)
    (tmp_path / "a.bin").write_bytes(sac)
    (tmp_path / "a.xml").write_text('<?xml version="1.0"?><FDSNStationXML/>')
    for source, geometry, format in [
        (data / "field/wghs_passive/c50", None, "miniSEED"),
        (tmp_path, None, "SAC"),
        (NOISE, tmp_path / "a.xml", "StationXML"),
    ]:
        with pytest.raises(sb.InputError, match=f"is {format}.*pip install obspy"):
            sb.read(source, geometry=geometry)


@pytest.mark.parametrize("step", [1, 1.25, 2, 10])
def test_a_new_grid_keeps_phase_has_no_seam_and_no_alias(step):
    def moved(cycles):
        wave, trace = np.sin(2 * np.pi * cycles * np.arange(400 * step)), np.zeros(
            400, "f4"
        )
        for at, piece in (0, wave[:177]), (177, wave[177:]):
            call(
                "Stations.Regrid", samples=piece, first=0.3 - at, step=step, trace=trace
            )
        return trace[40:-40]

    for cycles in np.array([0.01, 0.2, 0.4]) / step:
        expected = np.sin(2 * np.pi * cycles * (0.3 + step * np.arange(40, 360)))
        np.testing.assert_allclose(moved(cycles), expected, atol=1e-3)
    assert step == 1 or abs(moved(0.51 / step)).max() < 10 ** (-70 / 20)
