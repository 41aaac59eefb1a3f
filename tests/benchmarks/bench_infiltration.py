"""The dune experiment at full size: 100 x 100 x 60 cells, 12 t of water in 4.5 h."""

import resource
import time

import numpy as np
from measure import report

import seisbridge as sb

ground, injection = sb.synthetic.dune_injection()
wall, cpu = time.perf_counter(), time.process_time()
flow = sb.modelling.infiltration(ground, injection, times=np.linspace(0, 16200, 91))
wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
gain = (flow.saturation[-1] - flow.saturation[0]) * flow.porosity

report("600,000 cells, 91 reported times", f"{wall:.1f} s ({cpu:.1f} s of CPU)")
report("faster than the experiment by", f"{injection.end / wall:.0f}x", "20x")
report("peak memory", f"{megabytes:.0f} MB", "2,000 MB")
report("time steps", flow.steps)
report("water balance", f"{float(abs(flow.balance).max()):.1e}", "1e-6")
report("greatest saturation", f"{float(flow.saturation[-1].max()):.3f}")
report("drift downhill", f"{float((gain * flow.x).sum() / gain.sum()) - 9:.2f} m")
