import numpy as np
import pandas as pd
import pytest

from seisbridge._errors import InputError
from seisbridge._tables import Column, read_table, write_csv
from seisbridge._tables.places import read_elevations

CURVE = [
    Column("frequency", "frequency", ("f", "freq")),
    Column("velocity", "velocity", ("v", "phase velocity")),
    Column("uncertainty", "velocity", ("std",), required=False, percent_of="velocity"),
]
ORDER = ("frequency", "velocity", "uncertainty")
CLEAN = {"frequency": [5.5, 10.0], "velocity": [1250.0, 304.8]}


def read(tmp_path, text, encoding="utf-8", columns=CURVE, **options):
    path = tmp_path / "table.txt"
    path.write_bytes(text.encode(encoding))
    return read_table(path, columns, **{"order": ORDER, **options})


@pytest.mark.parametrize(
    "text",
    [
        "frequency,velocity\n5.5,1250\n10,304.8\n",
        "5.5,1250\r10,304.8",
        "5.5, 1250\n10, 304.8\n",
        "  5.5   1250\n 10 304.8  # checked\n",
        "5,5 1250\n10 304,8\n",
        "5.5\t\t1250\n10\t304.8\n",
        "Line 3\n5.5 1250\n10 304.8\n",
        "V;F\n1.250;5,5\n304,8;10\n",
        "V;F\n1 250,0;5,5\n304,8;10\n",
        'f,v\n5.5,"1,250"\n10,304.8\n',
        'f,v\n"5,5",1250\n10,"304,8"\n',
        "sep=|\nf|v\n5.5|1250\n10|304.8\n",
        "Site A, day 2;;\nLine;3;\n\n;FREQ [Hz];Phase Velocity (km/s)\n;5,5;1,25\n;;\n"
        ";10;0,3048\nPicked by eye;;\n",
        "# made today\n# frequency velocity\n5.5 1250\n# more\n10 304.8\n",
        "Frequency (Hz) Phase velocity (m/s)\n5.5 1250\n10 304.8\n",
        "freq phase velocity\n5.5 1.25D3\n10 304.8\n",
        "f\tv\nkHz\tkm/s\n0.0055\t1.25\n0.01\t0.3048\n",
        "frequency_hz,velocity_ft_s\n5.5,4101.049868766\n10,1000\n",
        '#,f,note,v\n1,5.5,"a, b\nc",1250\n2,10,,304.8\n',
        "f_hz,v (km/s)\nHz,km/s\n5.5,1.25\n10,0.3048\n",
        "f    v\n-------\n5.5 1250\n10 304.8\n",
        "f,v,\n5.5,1250,\nf,v,\n10,304.8,\n",
    ],
)
def test_ways_of_saving_one_table(tmp_path, text):
    pd.testing.assert_frame_equal(read(tmp_path, text), pd.DataFrame(CLEAN))


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(tmp_path, encoding):
    columns = [Column("site", "text"), Column("time", "time")]
    table = read(tmp_path, "site\ttime (µs)\r\nSalées\t250\r\n", encoding, columns)
    assert table.values.tolist() == [["Salées", 0.00025]]


@pytest.mark.parametrize(
    "text, cause",
    [
        ("", "empty"),
        ("f,v\n", "no rows"),
        ("f,slowness\n5,0.01\n", "no velocity column"),
        ("# f slowness\n5 0.01\n", "no velocity column"),
        ("Frequenz;Tempo\n5;100\n", "no frequency column"),
        ("f,freq,v\n1,2,3\n", "both 'f' and 'freq'"),
        ("f,v (mph)\n1,2\n", "'mph'"),
        ("f,v\n1,2\n2,abc\n", "line 3: velocity 'abc'"),
        ("f,v\n1,2\n2,\n", "line 3: velocity has no value"),
        ("f,v\n#DIV/0!,2\n3,4\n", "line 2: frequency '#DIV/0!'"),
        ("f,v\n#####,2\n3,4\n", "line 2: frequency '#####'"),
        ("f,v_m_s\nHz,km/s\n3,4\n", "m/s or km/s"),
        ("1,,3\n2,,4\n", "velocity has no value"),
        ("f,v\n1,inf\n", "infinite"),
        ("f,v\n5,5,200,1\n", "Decimal commas"),
        ("f v std\n1 2 3\n1 2\n4 5 6\n", "line 3"),
        ("f\tv\n5\t1,250\n", "thousands"),
        ("f;v\n5;1.250\n", "thousands"),
        ("1 2 3 4\n", "no header"),
        ('f,v\n1,2\n3,"4\n', "never closed"),
        ("\x01\x02\x03", "not a text file"),
    ],
)
def test_refusals_name_the_cause(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause) as error:
        read(tmp_path, text)
    assert "table.txt" in str(error.value)


def test_frames_dicts_and_arrays():
    frame = pd.DataFrame({"F": [5, 6], "V (km/s)": ["0,2", "0,3"], "Std %": [5, None]})
    table = read_table(frame.set_index("F"), CURVE)
    np.testing.assert_allclose(table, [[5, 200, 10], [6, 300, np.nan]])
    assert read_table({"f": 1, "v": 2}, CURVE).values.tolist() == [[1, 2]]
    assert list(read_table(np.ones((2, 2)), CURVE, order=ORDER)) == list(CLEAN)


def test_workbook(tmp_path):
    openpyxl = pytest.importorskip("openpyxl")
    book = openpyxl.Workbook()
    book.active.append(["Notes only"])
    sheet = book.create_sheet("curve")
    for row in (["Title"], [], [None, "f", "v (km/s)"], [None, 5.5, 1.25]):
        sheet.append(row)
    sheet.append([None, 10, "0,3048"])
    book.save(tmp_path / "curve.xlsx")
    table = read_table(tmp_path / "curve.xlsx", CURVE)
    pd.testing.assert_frame_equal(table, pd.DataFrame(CLEAN))


def test_written_text_is_no_formula_and_reads_back(tmp_path):
    names = ["=1+1", "-5.dat", "@a", "+b", "'=c", "Salées, 2", "plain"]
    frame = pd.DataFrame({"file": names, "=x": -1.5})
    write_csv(frame, tmp_path / "out.csv")
    written = pd.read_csv(tmp_path / "out.csv")
    assert not any(text[0] in "=+-@" for text in [*written.file, *written.columns])
    table = read_table(tmp_path / "out.csv", [Column("file", "text"), Column("x")])
    assert table.file.tolist() == names == frame.file.tolist()
    assert (table.x == -1.5).all()


@pytest.mark.parametrize(
    "text",
    [
        "x,z\n0,5\n10,7\n",
        "x,y\n10,7\n0,5\n",
        "Easting;Northing;Elevation (cm)\n0;100;500\n10;100;700\n",
        "distance floor\n0 5\n10 7\n",
        "0 100 5\n10 100 7\n",
    ],
)
def test_profiles_of_elevation_read_alike(text, tmp_path):
    (tmp_path / "ground.csv").write_text(text)
    rows = read_elevations(tmp_path / "ground.csv", "topography")
    assert rows.tolist() == [[0, 5], [10, 7]]


def test_a_northing_is_not_taken_for_an_elevation():
    with pytest.raises(InputError, match="no column of elevations"):
        read_elevations({"x": [0, 10], "y": [100, 100], "topo": [5, 7]}, "topography")
