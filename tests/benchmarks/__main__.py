"""Runs each bench_NAME.py here in a process of its own: all, or those named."""

import os
import subprocess
import sys
from pathlib import Path

here = Path(__file__).parent
known = {path.stem[len("bench_") :]: path for path in sorted(here.glob("bench_*.py"))}
if unknown := set(sys.argv[1:]) - set(known):
    sys.exit(f"No benchmark {', '.join(unknown)}; choose from {', '.join(known)}.")

# Peers get one core, as SeisBridge does with threads=1.
one_core = {f"{name}_NUM_THREADS": "1" for name in ("OMP", "OPENBLAS", "MKL", "NUMBA")}
helpers = [str(here.parent / "python"), os.environ.get("PYTHONPATH", "")]
environment = {
    **os.environ,
    **one_core,
    "PYTHONPATH": os.pathsep.join(filter(None, helpers)),
}
failed = False
for name in sys.argv[1:] or known:
    print(f"\n== {name}", flush=True)
    run = subprocess.run([sys.executable, known[name]], env=environment)
    failed |= run.returncode != 0
sys.exit(failed)
