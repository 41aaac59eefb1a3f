"""A full disk or a killed run leaves earlier outputs whole."""

import os
import signal
from contextlib import contextmanager

import click
import numpy as np
import pytest
import xarray as xr
from click.testing import CliRunner
from fresh_python import posix_only, run

import seisbridge as sb
from seisbridge._files import replacing
from seisbridge._tables import write_csv
from seisbridge.cli import main
from seisbridge.cli._job import job_options, results_folder

pytestmark = posix_only


def result(size):
    return xr.Dataset({"vs": ("depth", np.sqrt(np.arange(size)))})


def survey(size):
    return sb.Survey(np.ones((2, size)), 0.001, {"source_x": 0, "receiver_x": [1, 2]})


WRITERS = {
    "a.nc": lambda size, path: sb.save(result(size), path),
    "a.csv": lambda size, path: write_csv(result(size).to_dataframe(), path),
    "a.sgy": lambda size, path: survey(size).write(path),
}


@contextmanager
def little_room():
    """Writes fail beyond 50 kB, in the kernel, as they do on a full disk."""
    import resource

    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, usual[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)


def contents(folder):
    return {
        file.name: file.is_file() and file.read_bytes() for file in folder.iterdir()
    }


@click.command("job")
@click.option("--size", type=int)
@click.option("--source")
@job_options
def job(size, source, output, threads):
    with results_folder(output, {}) as folder:
        (folder / "a.txt").write_text(str(size))
        sb.save(result(size), folder / "b.nc")


def run_job(*arguments):
    group = type(main)()
    group.get_command = lambda context, name: job
    return CliRunner().invoke(group, ["job", *map(str, arguments)])


@pytest.mark.parametrize("name", WRITERS)
def test_a_full_disk_keeps_the_earlier_file_and_names_it(name, tmp_path):
    WRITERS[name](10, tmp_path / name)
    before = contents(tmp_path)
    with pytest.raises(OSError, match=name), little_room():
        WRITERS[name](30_000, tmp_path / name)
    assert contents(tmp_path) == before


def test_a_full_disk_keeps_every_file_of_the_earlier_run(tmp_path):
    assert run_job("--size", 10, "-o", tmp_path).exit_code == 0
    before = contents(tmp_path)
    with little_room():
        failed = run_job("--size", 30_000, "-o", tmp_path)
    assert failed.exit_code == 1 and failed.output.count("\n") == 1
    assert "disk full" in failed.output
    assert contents(tmp_path) == before


def test_a_run_that_cannot_finish_replaces_nothing(tmp_path):
    run_job("--size", 10, "-o", tmp_path)
    before = contents(tmp_path)
    failed = run_job("--size", 20, "-o", tmp_path, "--source", tmp_path / "b.nc")
    assert "is an input" in failed.output and contents(tmp_path) == before
    (tmp_path / "b.nc").unlink()
    (tmp_path / "b.nc").mkdir()
    assert "is a folder" in run_job("--size", 20, "-o", tmp_path).output
    assert (tmp_path / "a.txt").read_text() == "10"


def test_a_killed_run_leaves_only_hidden_scraps(tmp_path):
    survey(10).write(tmp_path / "a.sgy")
    (tmp_path / "settings.json").write_text("{}")
    before = contents(tmp_path)
    script = """
        import click, pathlib
        from seisbridge._files import replacing
        from seisbridge.cli._job import results_folder

        with click.Context(click.Command("job")):
            with results_folder(pathlib.Path(), {}) as folder, replacing("a.sgy") as f:
                (folder / "settings.json").write_text("half")
                f.write_text("half")
                os.kill(os.getpid(), signal.SIGKILL)
    """
    run(script, cwd=tmp_path, status=-signal.SIGKILL)
    assert {k: v for k, v in contents(tmp_path).items() if k[0] != "."} == before
    assert sb.read(tmp_path).data.shape == (2, 10)


def test_links_and_permissions_survive_and_pipes_are_refused(tmp_path):
    real, link, pipe = (tmp_path / name for name in ("real", "link", "pipe"))
    real.touch(mode=0o600)
    link.symlink_to(real)
    with replacing(link) as scratch:
        scratch.write_text("new")
    assert link.is_symlink() and real.read_text() == "new"
    assert real.stat().st_mode & 0o777 == 0o600
    os.mkfifo(pipe)
    with pytest.raises(sb.InputError, match="device or pipe"), replacing(pipe):
        pass
