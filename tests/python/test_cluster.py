"""Each method and command on a real Dask cluster, against the same run in-process."""

import json
import socket
import warnings
from concurrent.futures import BrokenExecutor
from functools import partial
from pathlib import Path

import fresh_python
import numpy as np
import pytest
import record_files
import xarray as xr
from command_line import run

import seisbridge as sb
from seisbridge import _executors
from seisbridge.amplification import _stream
from seisbridge.cli import _scheduler

distributed = pytest.importorskip("distributed")
local_cluster = pytest.importorskip("local_cluster")


@pytest.fixture(scope="module")
def client():
    with local_cluster.start() as running:
        yield running


@pytest.fixture(autouse=True)
def elsewhere_than_the_workers(client, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    client.wait_for_workers(2, timeout=120)  # a test may have killed one


@pytest.fixture(scope="module")
def survey():
    return sb.synthetic.landstreamer(lines=2, shots=3)[0]


def write_shots(survey):
    Path("shots").mkdir()
    for index, shot in enumerate(survey.shots()):
        keywords = {
            f"{end.upper()}_LOCATION": [
                f"{x} {y}" for x, y in shot.geometry[[f"{end}_x", f"{end}_y"]].values
            ]
            for end in ("source", "receiver")
        }
        Path(f"shots/{index}.dat").write_bytes(record_files.seg2(shot.data, keywords))


def command(arguments, status=0):
    return run(*arguments.split(), status=status)


def results(tasks, executor):
    with _executors.run_tasks(tasks, len(tasks), executor, False, "") as done:
        return list(done)


def tasks_run(client):
    return client.run(lambda dask_worker: dask_worker.state.executed_count).values()


def on_both(arguments, client, least_tasks, scheduler=None):
    before = sum(tasks_run(client))
    command(f"{arguments} -o here")
    command(f"{arguments} -o there --scheduler {scheduler or client.scheduler.address}")
    assert sum(tasks_run(client)) - before >= least_tasks


def test_the_test_cluster_cannot_be_reached_from_outside(client):
    def listening():
        import psutil

        process = psutil.Process()
        sockets = getattr(process, "net_connections", None) or process.connections
        return {each.laddr.ip for each in sockets() if each.status == "LISTEN"}

    assert list(client.run(listening).values()) == [{"127.0.0.1"}] * 2
    assert listening() == {"127.0.0.1"}


def test_section(client, survey):
    write_shots(survey)
    on_both("section shots --step 12", client, least_tasks=5)
    for name in ("curves.nc", "lci.nc", "grid.nc"):
        xr.testing.assert_identical(sb.load(f"there/{name}"), sb.load(f"here/{name}"))
    settings = Path("there/settings.json").read_text()
    assert settings == Path("here/settings.json").read_text()
    assert "scheduler" not in settings


def test_attribute_through_a_scheduler_file(client):
    cube = sb.synthetic.sandstone_cube((2, 3), dt=0.002)
    sb.Survey(cube.amplitude.values.reshape(6, -1), 0.002).write("cube.sgy")
    client.write_scheduler_file("dask.json")
    on_both("attribute cube.sgy --reference 0.145", client, 1, "dask.json")
    assert Path("there/dp.sgy").read_bytes() == Path("here/dp.sgy").read_bytes()
    run = partial(sb.attributes.dispersion_cube, "cube.sgy", 0.145, block_traces=1)
    xr.testing.assert_identical(
        run("a", horizon=0.2, executor=client), run("b", horizon=0.2)
    )
    xr.testing.assert_identical(sb.load("a/dp.nc"), sb.load("b/dp.nc"))


def test_deamplify(client, monkeypatch):
    monkeypatch.setattr(_stream, "_BLOCK_BYTES", 150 * 5000)
    sb.synthetic.dune_line(shots=16, receivers=32).survey.write("in.sgy")
    on_both("deamplify in.sgy", client, least_tasks=8)
    assert Path("there").read_bytes() == Path("here").read_bytes()
    assert Path("there").read_bytes() != Path("in.sgy").read_bytes()


def test_a_workers_warnings_and_errors_reach_the_caller(client, survey):
    spoiled = survey.with_data(survey.data.copy())
    spoiled.data[200, 5] = np.nan
    write_shots(spoiled)
    with pytest.warns(sb.DataWarning, match="NaN .* channel 9 of 4.dat"):
        sb.masw.pick_line("shots", step=24, executor=client)
    Path("shots/2.dat").write_bytes(Path("shots/2.dat").read_bytes()[:9000])
    with pytest.raises(sb.InputError, match="2.dat is a cut or damaged"):
        sb.masw.pick_line("shots", executor=client)


@fresh_python.posix_only
def test_ctrl_c_leaves_no_task_on_the_cluster(client):
    script = f"""
        from functools import partial
        import distributed
        from seisbridge._executors import run_tasks

        caller = os.getpid()

        def interrupt():
            # Let the caller settle: Python drops a Ctrl-C that lands in a finaliser.
            time.sleep(1)
            os.kill(caller, signal.SIGINT)

        def results(tasks):
            with run_tasks(tasks, len(tasks), client, False, "") as done:
                return list(done)

        # Closing the client would drop its tasks, so they are looked for before.
        with distributed.Client({client.scheduler.address!r}) as client:
            try:
                results([interrupt] + [partial(time.sleep, 1)] * 100)
            except KeyboardInterrupt:
                print("interrupted")
            assert results([int] * 4) == [0] * 4
            assert not any(client.processing().values())
    """
    before = sum(tasks_run(client))
    assert fresh_python.run_interruptible(script).stdout == "interrupted\n"
    assert sum(tasks_run(client)) - before <= 5 + 4


def test_a_closed_client_is_named(client):
    with distributed.Client(client.scheduler.address, set_as_default=False) as other:
        with pytest.raises(BrokenExecutor, match="cancelled"):
            with _executors.run_tasks([int] * 9, 9, other, False, "") as done:
                for _ in done:
                    other.close()
    with pytest.raises(sb.InputError, match="client that is closed"):
        results([int], other)


def test_a_cluster_without_workers_says_so(monkeypatch):
    monkeypatch.setattr(_executors, "_PATIENCE_SECONDS", 0)
    with local_cluster.start(workers=0) as empty, warnings.catch_warnings():
        warnings.simplefilter("error", RuntimeWarning)
        with pytest.raises(RuntimeWarning, match="no workers"):
            results([int], empty)


def test_a_scheduler_that_cannot_be_used_is_one_line(monkeypatch):
    monkeypatch.setattr(_scheduler, "_CONNECT_SECONDS", 0.2)
    Path("empty.json").write_text("{}")
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        for given, expected in {
            f"tcp://127.0.0.1:{deaf.getsockname()[1]}": "No Dask scheduler answers",
            "missing.json": "neither an address",
            "empty.json": "neither an address",
            "": "neither an address",
        }.items():
            output = command(f"section shots -o out --scheduler={given}", status=1)
            assert expected in output and output.count("\n") == 1


def test_saved_settings_cannot_name_a_scheduler(client):
    options = {"files": ["shots"], "scheduler": client.scheduler.address}
    Path("s.json").write_text(json.dumps({"command": "section", "options": options}))
    assert "unknown options: scheduler" in command("section --settings s.json -o o", 1)


def test_elastic_shots_survive_a_worker_killed_midway(client):
    model = sb.modelling.elastic_model(
        [5], [400, 900], [200, 450], 1800, width=60, depth=20, spacing=0.5
    )
    table = {"source_x": np.tile(np.arange(5, 55, 5), 3), "receiver_x": np.arange(30)}
    shoot = partial(sb.modelling.elastic, model, table, frequency=25, duration=0.3)
    with local_cluster.killing_a_worker(client, at_task=6):
        found = shoot(executor=client)
    local = shoot()
    assert local.data.any(axis=1).all()
    np.testing.assert_array_equal(found.data, local.data)
    assert found.geometry.equals(local.geometry) and found.history == local.history
