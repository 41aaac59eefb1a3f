"""Each method on two Dask workers: equal results, also if one is killed; and memory."""

import filecmp
import tempfile
import tracemalloc
from functools import partial
from pathlib import Path

import numpy as np
from measure import best_time, peer, report

import seisbridge as sb


def compare(label, run, same, client, local_cluster):
    """`run(name, **options)` returns a result, or the file that holds it."""
    run("local", threads=1)
    run("cluster", executor=client)
    alone, expected = best_time(lambda: run("local", threads=1), 1)
    shared, found = best_time(lambda: run("cluster", executor=client), 1)
    assert same(found, expected)
    with local_cluster.killing_a_worker(client, at_task=3):
        assert same(run("killed", executor=client), expected)
    client.wait_for_workers(2, timeout=120)
    report(f"{label}: one thread, two workers", f"{alone:.2f} s, {shared:.2f} s")
    report("  results, also with a worker killed", "identical", "identical")


def write_cube(path, traces):
    trace = sb.synthetic.sandstone_cube((2, 2)).amplitude.values[0, 0]
    noise = np.random.default_rng(0).normal(0, 0.01 * trace.max(), (traces, len(trace)))
    sb.Survey(trace + noise, 0.001).write(path)


def methods(folder, check):
    def identical(found, expected):
        return found.identical(expected)

    same_bytes = partial(filecmp.cmp, shallow=False)
    sb.synthetic.landstreamer(lines=6, shots=12)[0].write(folder / "lines.sgy")
    pick = partial(sb.masw.pick_line, folder / "lines.sgy", step=2)
    check("Picking 6 lines", lambda _, **how: pick(**how), identical)
    invert = partial(sb.masw.invert_line, pick())
    check("Inverting them", lambda _, **how: invert(**how), identical)

    def attribute(name, **how):
        sb.attributes.dispersion_cube(folder / "cube.sgy", 0.145, folder / name, **how)
        return folder / name / "dp.sgy"

    write_cube(folder / "cube.sgy", 20_000)
    check("Dp of 20,000 traces", attribute, same_bytes)

    def deamplify(name, **how):
        path, output = folder / "dunes.sgy", folder / f"{name}.sgy"
        factors = sb.amplification.estimate_file(path, **how)
        sb.amplification.correct_file(path, output, factors, **how)
        return output

    sb.synthetic.dune_line(shots=120, receivers=160).survey.write(folder / "dunes.sgy")
    check("Dune correction of 19,200 traces", deamplify, same_bytes)

    def shoot(_, **how):
        places = np.linspace(10, 190, 8), np.arange(10, 190, 2)
        return sb.modelling.elastic(model, *places, duration=0.5, **how).data

    layers = [5], [400, 900], [200, 450], 1800
    model = sb.modelling.elastic_model(*layers, width=200, depth=40, spacing=0.25)
    check("8 elastic shots", shoot, np.array_equal)


def memory(folder, client):
    for traces in (20_000, 200_000):
        path = folder / "cube.sgy"
        write_cube(path, traces)
        tracemalloc.start()
        sb.attributes.dispersion_cube(path, 0.145, folder / "dp", executor=client)
        peak = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        size = path.stat().st_size / 1e6
        report(f"Caller's peak allocation, cube of {size:.0f} MB", f"{peak:.0f} MB")


if __name__ == "__main__" and peer("distributed"):
    import local_cluster

    with tempfile.TemporaryDirectory() as name, local_cluster.start() as running:
        methods(
            Path(name), partial(compare, client=running, local_cluster=local_cluster)
        )
        memory(Path(name), running)
