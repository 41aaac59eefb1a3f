import json

import click
import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from record_files import seg2

import seisbridge as sb
from seisbridge.cli._reading import read_survey, reading_options

SOURCE_X = [-5, -5, -5, 9, 9, 9]
RECEIVER_X = [0, 2, 4, 0, 2, 4]
SPREAD = {"first_receiver_x": 0, "receiver_spacing": 2}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """Records 7 and 10, with positions that are wrong."""
    monkeypatch.chdir(tmp_path)
    for number in (7, 10):
        keywords = {"SHOT_SEQUENCE_NUMBER": number, "RECEIVER_LOCATION": "1 50"}
        (tmp_path / f"Rec{number}.dat").write_bytes(seg2(np.ones((3, 8)), keywords))
    return tmp_path


def read(folder, geometry):
    """Text with a line break in it stands for a file with that content."""
    count = iter(range(9))

    def prepared(item):
        if isinstance(item, str):
            path = folder / f"table{next(count)}.csv"
            path.write_text(item)
            return path
        if isinstance(item, dict):
            return {
                k: prepared(v) if isinstance(v, str) else v for k, v in item.items()
            }
        return [prepared(each) for each in item] if isinstance(item, list) else item

    return sb.read(folder, geometry=prepared(geometry))


@pytest.mark.parametrize(
    "geometry",
    [
        {"source_x": [-5, 9], **SPREAD},
        {"source_x": [-5, 9], "receiver_x": [0, 2, 4]},
        {"source_x": SOURCE_X, "spacing": 2},
        pd.DataFrame({"source_x": SOURCE_X, "receiver_x": RECEIVER_X}),
        "Shot X (cm);First geophone;dx\n-500;0;2\n900;0;2\n",
        "file,sx,spacing\nC:\\day\\REC10.DAT,9,2\nRec7.dat,-5,2\nRec8.dat,1,2\n",
        "file,sx,spacing\nRec10,9,2\nRec7,-5,2\n",
        "file no,sx,spacing\n10,9,2\n7,-5,2\n",
        "file,sx,gx\n"
        + "".join(
            f"Rec{n}.dat,{x},{g}\n" for n, x in ((10, 9), (7, -5)) for g in (0, 2, 4)
        ),
        "shot,ch,sx,gx\n"
        + "".join(
            f"{n},{c},{x},{2 * c - 2}\n"
            for c in (3, 1, 2)
            for n, x in ((10, 9), (7, -5))
        ),
        ["shot,x\n10,9\n7,-5\n8,0\n", "channel,x\n3,4\n2,2\n1,0\n4,6\n"],
        ["shot,x\n2,9\n1,-5\n", "channel,x\n2,4\n1,2\n0,0\n"],
        {"sources": "-5\n9\n", "receivers": "101 0 0 0\n102 2 0 0\n103 4 0 0\n"},
    ],
)
def test_ways_to_give_one_geometry(folder, geometry):
    found = read(folder, geometry).geometry
    assert found.source_x.tolist() == SOURCE_X
    assert found.receiver_x.tolist() == RECEIVER_X
    assert found.shot.tolist() == [7, 7, 7, 10, 10, 10]
    assert found.channel.tolist() == [1, 2, 3] * 2 and not found.receiver_y.any()


@pytest.mark.parametrize(
    "geometry, cause",
    [
        ("file,sx\nRec7.dat,1\n", "no row for file Rec10.dat"),
        ("file,sx\nRec7.dat,1\nRec7.dat,2\nRec10.dat,3\n", "differ for file Rec7.dat"),
        ("shot,sx\n7,1\n8,2\n", "no row for shot 10"),
        ("channel,gx\n1,0\n2,2\n", "no row for channel 3"),
        ("sx,gx\n1,0\n2,2\n", "2 rows, but there are 2 shots and 6 traces"),
        ("a,b\n1,2\n", "no positions"),
        ("x\n1\n2\n", "sources or of receivers"),
        ("1 2\n3 4\n", "no header"),
        ({"receivers": "1 0\n2 2\n3 4\n"}, "no header"),
        ({"sauce_x": 1}, "unknown key"),
        ({"first_receiver_x": 1}, "receiver_spacing"),
        ({"spacing": 0}, "receiver_spacing is 0"),
        ({"source_x": np.nan}, "source_x"),
        (5, "cannot be a int"),
    ],
)
def test_geometry_that_does_not_fit(folder, geometry, cause):
    with pytest.raises(sb.InputError, match=cause):
        read(folder, geometry)


@pytest.mark.parametrize("dropped", [[], ["shot"], ["file"], ["channel"]])
@pytest.mark.parametrize("source", ["records", "one file", "bare file", "array"])
def test_a_geometry_table_of_ours_can_be_edited_and_given_back(folder, source, dropped):
    survey = read(folder, {"source_x": [-5, 9], **SPREAD})
    survey.write("all.sgy")
    sb.Survey(survey.data, survey.dt).write("bare.sgy")
    sources = {"records": "*.dat", "one file": "all.sgy", "bare file": "bare.sgy"}
    table = survey.geometry.assign(receiver_z=range(6))
    if "file" in source:
        table["file"] = sources[source]
    table = table.drop(columns=dropped)
    found = sb.read(sources.get(source, survey.data), geometry=table, dt=0.001).geometry
    assert found.receiver_z.tolist() == list(range(6))
    assert found.groupby("shot").receiver_x.agg(list).tolist() == [[0, 2, 4]] * 2


def test_a_spread_restarts_where_channels_run_on_through_the_shots(folder):
    sb.Survey(np.ones((6, 8)), 0.001).write("bare.sgy")
    survey = sb.read("bare.sgy", geometry={"source_x": SOURCE_X, **SPREAD})
    assert survey.geometry.receiver_x.tolist() == RECEIVER_X


def test_topography_delay_and_other_columns(folder):
    table = "file,sx,t0 (ms),on dune\nRec7.dat,-5,-20,1\nRec10.dat,9,,0\n"
    survey = read(folder, ["x,elevation\n10,120\n-10,100\n", table, SPREAD])
    assert survey.geometry.source_z.tolist() == [105] * 3 + [119] * 3
    assert survey.geometry["on dune"].tolist() == [1, 1, 1, 0, 0, 0]
    assert survey.delay.tolist() == [-0.02] * 3 + [0] * 3
    assert sb.read(survey, delay=[0.1, 0.2]).delay[2:4].tolist() == [0.1, 0.2]
    with pytest.warns(sb.DataWarning, match="covers x from 0 to 1 m"):
        sb.read(survey, geometry={"topography": [[0, 5], [1, 6]]})


def test_arrays_are_split_into_shots_by_their_geometry():
    data = np.ones((6, 8), dtype="f4")
    geometry = {"source_x": SOURCE_X, **SPREAD}
    survey = sb.read(data, dt=0.001, geometry=geometry)
    assert survey.data is data and survey.geometry.receiver_x.tolist() == RECEIVER_X
    listed = sb.read([data[:3], data[3:]], dt=0.001, geometry=geometry)
    pd.testing.assert_frame_equal(listed.geometry, survey.geometry)
    with pytest.raises(sb.InputError, match="no sample interval"):
        sb.read(data)


@pytest.mark.parametrize(
    "source", [None, 5, "", [], "missing/*.dat", {}, [[1], [1, 2]]]
)
def test_sources_that_are_nothing_to_read(source):
    with pytest.raises(sb.InputError):
        sb.read(source, dt=0.001)


def test_command_line_values_replay_through_json(folder):
    seen = []
    command = click.command("a")(reading_options(lambda **values: seen.append(values)))
    CliRunner().invoke(command, [".", "--source-x", "-5,9", "--spacing", "2"])
    saved = {k: v for k, v in json.loads(json.dumps(seen[0])).items() if v is not None}
    CliRunner().invoke(command, [], default_map=saved)
    assert seen[0] == seen[1] and seen[0]["files"] == (str(folder),)
    assert read_survey(seen[1]).offset.tolist() == [5, 7, 9, 9, 7, 5]
