"""Damaged files give an InputError that names them, or a Survey no larger than they."""

import os
import struct
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from record_files import seg2, segy, shot

import seisbridge as sb
from seisbridge._tables import Column, read_table

ROUNDS = int(os.environ.get("SEISBRIDGE_FUZZ_ROUNDS", 80))
RECEIVERS = 2 * np.arange(6)
TRACES = 1000 * shot(-5, RECEIVERS, samples=100)
KINDS = ["4.sg2", "3.sg2", "1.sgy", "3.sgy", "5.su"]


def whole(kind, folder):
    code, path = int(kind[0]), folder / kind
    if kind.endswith("sg2"):
        keywords = {"SOURCE_LOCATION": -5, "RECEIVER_LOCATION": RECEIVERS, "DELAY": 0}
        return seg2(TRACES, {**keywords, "DESCALING_FACTOR": 2}, code=code)
    fields = {"SourceX": -5, "GroupX": RECEIVERS, "TRACE_SAMPLE_INTERVAL": 1000}
    content = segy(path, TRACES, code=code, **fields).read_bytes()
    return content[3600:] if kind.endswith("su") else content


def attempt(path, content):
    path.write_bytes(content)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        warnings.simplefilter("ignore", sb.DataWarning)
        try:
            survey = sb.read(path)
        except sb.InputError as error:
            assert path.name in str(error) and "\n" not in str(error)
            return None
    assert survey.data.size <= 8 * len(content) and np.isfinite(survey.data).all()
    return survey


def overwritten(content, random, headers):
    damaged = bytearray(content)
    for _ in range(random.integers(1, 5)):
        near_header = random.choice(headers) + random.integers(130)
        at = near_header if random.random() < 0.8 else random.integers(len(content))
        count = random.choice([1, 1, 2, 4, 64])
        fills = [random.bytes(count), b"\xff" * count, bytes(count), b"\x7f" * count]
        damaged[at : at + count] = fills[random.integers(4)]
    return bytes(damaged)


@pytest.mark.parametrize("kind", KINDS)
def test_cut_files_never_give_part_of_a_trace(tmp_path, kind):
    content, path = whole(kind, tmp_path), tmp_path / kind
    intact = attempt(path, content)
    cuts = np.random.default_rng(0).integers(len(content), size=ROUNDS)
    for size in [0, 1, 2, 31, 32, 240, 3200, 3600, len(content) - 1, *cuts]:
        survey = attempt(path, content[: min(size, len(content) - 1)])
        if survey is not None:  # SEG-Y and SU state no trace count
            assert not kind.endswith("sg2")
            np.testing.assert_array_equal(survey.data, intact.data[: len(survey)])


@pytest.mark.parametrize("kind", KINDS)
def test_overwritten_files(tmp_path, kind):
    content, random = whole(kind, tmp_path), np.random.default_rng(1)
    headers = [0, 60, 100, 640] if "sgy" not in kind else [3200, 3480, 3600, 3700]
    results = [
        attempt(tmp_path / kind, overwritten(content, random, headers))
        for _ in range(ROUNDS)
    ]
    assert 0 < sum(survey is None for survey in results) < ROUNDS


def test_overwritten_tables(tmp_path):
    content = b'Site 1\nname;x (ft);t\n"a; b";1,5;2\nc;1.200,5;\n# end\nd;3;4e-3\n'
    columns = [Column("name", "text"), Column("x", "length"), Column("t", gaps=True)]
    random, path, read = np.random.default_rng(2), tmp_path / "table.csv", 0
    for _ in range(5 * ROUNDS):
        damaged = np.frombuffer(content, "u1").copy()
        places = random.integers(len(content), size=random.integers(1, 9))
        damaged[places] = random.choice(list(b'\n\t ;,."#0e-(\xff'), len(places))
        path.write_bytes(damaged[: random.integers(5, 2 * len(content))].tobytes())
        try:
            read += read_table(path, columns, order=["name", "x", "t"]).x.dtype == float
        except sb.InputError as error:
            assert path.name in str(error)
    assert read > 0


def test_sizes_in_headers_allocate_nothing(tmp_path):
    content = whole("4.sg2", tmp_path)
    first = struct.unpack_from("<I", content, 32)[0]
    for at, value, cause in [
        (first + 8, 2**32 - 1, "ends inside trace 1 of 6"),
        (36, first, "overlap"),
        (6, 65535, "list of 65535 traces"),
    ]:
        damaged = bytearray(content)
        struct.pack_into("<I", damaged, at, value)
        (tmp_path / "a.dat").write_bytes(damaged)
        with pytest.raises(sb.InputError, match=cause):
            sb.read(tmp_path / "a.dat")


def test_traces_that_the_header_does_not_count_are_reported(tmp_path):
    content = bytearray(whole("4.sg2", tmp_path))
    content[6] = 4
    (tmp_path / "a.dat").write_bytes(content)
    with pytest.warns(sb.DataWarning, match="more traces than the 4"):
        sb.read(tmp_path / "a.dat")


def test_a_file_beyond_the_limit_is_refused_but_streams(tmp_path, monkeypatch):
    monkeypatch.setattr("seisbridge.formats._recording.MOST_SAMPLES", 500)
    path = segy(tmp_path / "a.sgy", TRACES)
    with pytest.raises(sb.InputError, match="SegyFile"):
        sb.read(path)
    assert sum(map(len, sb.formats.SegyFile(path).blocks(4))) == 6


@pytest.mark.parametrize(
    "damage", [b"", bytes(500), b"\x55\x3a\1\0", b"\xfe\x01" * 300]
)
def test_a_damaged_record_in_a_folder_is_never_dropped(tmp_path, damage):
    (tmp_path / "1.dat").write_bytes(whole("4.sg2", tmp_path))
    for name, content in ("README", b"Site"), ("a.png", b"\x89PNG\0"), (".x", b"\1"):
        (tmp_path / name).write_bytes(content)
    assert len(sb.read(tmp_path)) == 6
    (tmp_path / "2.dat").write_bytes(damage)
    with pytest.raises(sb.InputError, match=r"2\.dat"):
        sb.read(tmp_path)


def test_a_named_file_that_is_no_record_is_reported(tmp_path):
    (tmp_path / "1.dat").write_bytes(whole("4.sg2", tmp_path))
    (tmp_path / "log.txt").write_text("Windy")
    with pytest.warns(sb.DataWarning, match="Left out.*log.txt"):
        sb.read(sorted(tmp_path.iterdir()))


def test_reading_from_several_threads(tmp_path):
    for kind in KINDS:
        (tmp_path / kind).write_bytes(whole(kind, tmp_path))
    paths = [tmp_path / kind for kind in KINDS] * 3
    with ThreadPoolExecutor(4) as pool:
        for path, survey in zip(paths, pool.map(sb.read, paths)):
            np.testing.assert_array_equal(survey.data, sb.read(path).data)
