"""A real Dask cluster of two worker processes, and the killing of one."""

import logging
import os
import signal
import time
from contextlib import contextmanager

import distributed


@contextmanager
def start(workers=2):
    """A client. Everything listens on 127.0.0.1 only, and there is no dashboard."""
    with distributed.LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        processes=True,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        silence_logs=logging.CRITICAL,
    ) as cluster:
        with distributed.Client(cluster, set_as_default=False) as client:
            yield client


@contextmanager
def killing_a_worker(client, at_task):
    """Kill a worker while it has work, once `at_task` tasks have been sent."""
    client.wait_for_workers(2)
    processes, submit = client.run(os.getpid), client.submit
    sent, killed = [], []

    def submit_and_kill(*arguments, **options):
        future = submit(*arguments, **options)
        sent.append(future.key)
        while len(sent) >= at_task and not killed and not future.done():
            busy = [worker for worker, keys in client.processing().items() if keys]
            if busy:
                killed.append(processes[busy[0]])
                os.kill(killed[0], getattr(signal, "SIGKILL", signal.SIGTERM))
            time.sleep(0.002)
        return future

    client.submit = submit_and_kill
    try:
        yield
    finally:
        del client.submit
    assert killed and killed[0] not in client.run(os.getpid).values()
