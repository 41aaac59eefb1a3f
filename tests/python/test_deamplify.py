import pickle

import numpy as np
import pandas as pd
import pytest
import segyio
from command_line import run

import seisbridge as sb
from seisbridge.amplification import _stream, correct, correct_file, estimate_file


@pytest.fixture(scope="module")
def line():
    return sb.synthetic.dune_line(shots=16, receivers=32)


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch, tmp_path):
    monkeypatch.setattr(_stream, "_BLOCK_BYTES", 150 * 5000)
    monkeypatch.setattr(_stream, "_HEADERS_AT_ONCE", 200)
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def path(line, tmp_path):
    line.survey.write(tmp_path / "in.sgy")
    return tmp_path / "in.sgy"


def deamplify(arguments, status=0):
    return run("deamplify", *arguments.split(), status=status)


def in_memory(path, **options):
    survey = sb.read(path)
    on_dune = sb.amplification.classify(survey)
    return correct(survey, sb.amplification.estimate(survey, *on_dune, **options)).data


def records(path):
    content = np.fromfile(path, np.uint8)
    return content[:3600], content[3600:].reshape(-1, 4240)


def assert_close(found, expected):
    np.testing.assert_allclose(found, expected, atol=1e-5 * np.abs(expected).max())


@pytest.mark.parametrize("sample_format", [1, 5])
def test_headers_and_sabkha_traces_are_kept_byte_for_byte(line, path, sample_format):
    with segyio.open(path, "r+", ignore_geometry=True) as file:
        file.bin[segyio.BinField.Format] = sample_format
    with segyio.open(path, "r+", ignore_geometry=True) as file:
        file.trace = line.survey.data.copy()
    head, traces = records(path)
    traces[:, 224:232] = np.random.default_rng(0).integers(0, 256, (len(traces), 8))
    path.write_bytes(head.tobytes() + traces.tobytes())
    result = deamplify("in.sgy -o out.sgy")
    assert "12 of 32 receivers on dunes" in result
    new_head, new = records("out.sgy")
    sabkha = ~np.logical_or(*line.on_dune)
    assert np.array_equal(new_head, head) and np.array_equal(
        new[sabkha], traces[sabkha]
    )
    assert np.array_equal(new[:, :240], traces[:, :240])
    with segyio.open("out.sgy", ignore_geometry=True) as file:
        assert_close(file.trace.raw[:], in_memory(path))


def test_options_reach_the_estimate_and_factors_reapply(path):
    pd.DataFrame({"x": [0, 2000], "z": 0}).to_csv("floor.csv", index=False)
    options = "--offsets 200,800 --floor floor.csv --offset-bin 200 --trapped"
    deamplify(f"in.sgy -o a.sgy {options} --save-factors f.nc")
    expected = in_memory(path, offsets=(200, 800), offset_bin=200, trapped=True)
    assert_close(sb.read("a.sgy").data, expected)
    deamplify("in.sgy -o b.sgy --factors f.nc")
    assert np.array_equal(records("a.sgy")[1], records("b.sgy")[1])


def test_the_gain_enters_the_estimate(line, path):
    gained = sb.processing.spherical_divergence(sb.read(path))
    expected = sb.amplification.estimate(gained, *line.on_dune).source_factor
    assert_close(estimate_file(path, divergence=1).source_factor, expected.values)


def test_receiver_lines_are_told_apart_by_a_header(line, path):
    geometry = line.survey.geometry
    both = pd.concat([geometry.assign(receiver_y=y, inline=y + 1) for y in (0, 5)])
    data = np.concatenate([line.survey.data, 30 * line.survey.data])
    sb.Survey(data, line.survey.dt, both).write("3d.sgy")
    deamplify("3d.sgy -o out.sgy --line inline --offsets 0,2500")
    first, second = np.split(sb.read("out.sgy").data, 2)
    assert_close(first, in_memory(path, offsets=(0, 2500)))
    assert_close(second / 30, first)


def test_stations_that_cannot_be_estimated_are_listed(path):
    result = deamplify("in.sgy -o out.sgy --offsets 0,100")
    listed = result.split("Not estimated, and left alone:")[1]
    assert "receiver" in listed and "593.75" in listed


@pytest.mark.parametrize(
    "arguments, message",
    [
        ("in.sgy -o in.sgy", "named twice"),
        ("in.sgy -o out.sgy --save-factors in.sgy", "named twice"),
        ("in.sgy -o out.sgy --save-factors out.sgy", "named twice"),
        ("in.sgy -o nowhere/out.sgy", "no folder"),
        ("in.sgy -o out.sgy --offsets 3000,5000", "is empty"),
        ("in.sgy -o out.sgy --offsets 300", "is not LEAST,GREATEST"),
        ("in.sgy -o out.sgy --floor -50", "no sabkha-to-sabkha"),
        ("in.sgy -o out.sgy --floor nan", "floor must be"),
        ("in.sgy -o out.sgy --floor lost.csv", "lost.csv"),
        ("in.sgy -o out.sgy --line inline", "no inline number"),
        ("in.sgy -o out.sgy --factors cut.sgy", "not a netCDF"),
        ("in.sgy -o out.sgy --factors cut.sgy --floor 0", "--floor has no effect"),
        ("cut.sgy -o out.sgy", "cut"),
        ("unplaced.sgy -o out.sgy", "no source and receiver positions"),
    ],
)
def test_a_refusal_names_its_cause_and_changes_no_file(path, arguments, message):
    path.with_name("cut.sgy").write_bytes(path.read_bytes()[:50_000])
    path.with_name("out.sgy").write_text("earlier work")
    sb.Survey(np.ones((9, 50)), 0.002).write("unplaced.sgy")
    before = {file: file.read_bytes() for file in path.parent.iterdir()}
    assert message in deamplify(arguments, status=(1, 2))
    assert {file: file.read_bytes() for file in path.parent.iterdir()} == before


def test_an_interrupted_run_leaves_no_file(path, monkeypatch):
    factors, whole = estimate_file(path), _stream.correct_block

    def interrupted(file, start, *more):
        if start:
            raise KeyboardInterrupt
        return whole(file, start, *more)

    monkeypatch.setattr(_stream, "correct_block", interrupted)
    with pytest.raises(KeyboardInterrupt):
        correct_file(path, "out.sgy", factors)
    assert list(path.parent.iterdir()) == [path]


def test_a_block_is_a_unit_of_work_that_pickles(path):
    def elsewhere(*job):
        function, *arguments = pickle.loads(pickle.dumps(job))
        return pickle.loads(pickle.dumps(function(*arguments)))

    file, factors = sb.formats.SegyFile(path), estimate_file(path)
    samples, _ = elsewhere(_stream.correct_block, file, 100, 200, factors, "line", 1)
    assert np.array_equal(samples, correct(sb.read(path), factors).data[100:200])
    summed = elsewhere(_stream.sum_block, file, 32, np.zeros(32, np.int32), {}, 0, 1)
    spectra = sb.amplification.station_spectra(sb.read(path), end="source")
    assert_close(summed.sums[0] / 32, spectra.values[1])
