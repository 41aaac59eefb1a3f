"""A real Dask cluster of two worker processes, and the killing of one."""

import logging
import os
import signal
import time
from contextlib import contextmanager

import dask
import distributed


@contextmanager
def start(workers=2):
    """A client. Everything listens on 127.0.0.1 only, and there is no dashboard."""
    # LocalCluster would let the workers' health pages listen on every interface.
    local = dict(host="127.0.0.1", dashboard=False, dashboard_address="127.0.0.1:0")
    quiet = {"silence_logs": logging.CRITICAL}
    scheduler = {"cls": distributed.Scheduler, "options": {**local, "port": 0}}
    worker = {"cls": distributed.Nanny, "options": {**local, **quiet, "nthreads": 1}}
    processes = dict.fromkeys(range(workers), worker)
    # Otherwise a worker that is down again 15 s after a kill is never restarted.
    patient = dask.config.set({"distributed.deploy.lost-worker-timeout": "1h"})
    with patient, distributed.SpecCluster(processes, scheduler, **quiet) as cluster:
        with distributed.Client(cluster, set_as_default=False) as client:
            if workers:
                client.wait_for_workers(workers, timeout=120)
            yield client


@contextmanager
def killing_a_worker(client, at_task):
    """Kill a worker while it has work, once `at_task` tasks have been sent."""
    client.wait_for_workers(2, timeout=120)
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
