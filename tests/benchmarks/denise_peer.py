"""A gradient by DENISE Black Edition, if the variable DENISE names its program."""

import os
import resource
import subprocess
import tempfile
from pathlib import Path

import numpy as np

import seisbridge as sb

# The operator of DENISE's example (eighth order, Holberg's for 0.1 %), the cells it
# asks for in the shortest S wavelength, and the sum of its coefficients' sizes.
ORDER, HOLBERG, CELLS, WEIGHT = 8, 1, 3.69, 1.346
PML = 10  # the least that DENISE takes without a warning
HEADER = 60  # the words before each trace's samples
# DENISE reads by position, so none can be left out. A bare name is 0.
PARAMETERS = """
MODE={mode} PHYSICS=1 NPROCX=1 NPROCY=1 FDORDER={order} MAXRELERROR={holberg} NX={nx}
NY={nz} DH={cell} TIME={duration} DT={dt} QUELLART=1 SIGNAL_FILE TS=1 SRCREC=1
SOURCE_FILE=sources RUN_MULTIPLE_SHOTS=1 FC_SPIKE_1 FC_SPIKE_2 ORDER_SPIKE WRITE_STF
READMOD=1 MFILE={model} WRITEMOD L FL TAU FREE_SURF=1 FW={pml} DAMPING={fastest}
FPML={centre} NPOWER=4 K_MAX_PML=1 BOUNDARY SNAP SNAP_SHOT TSNAP1 TSNAP2 TSNAPINC IDX=1
IDY=1 SNAP_FORMAT=3 SNAP_FILE SEISMO=1 READREC=1 REC_FILE=receivers REFREC=0,0
N_STREAMER REC_INCR_X REC_INCR_Y NDT=1 SEIS_FORMAT=1 VX={model}_x.su VY={model}_y.su
CURL DIV P LOG_FILE=log LOG=1 ITERMAX=1 JACOBIAN=gradient DATA_DIR=residual TAPER
TAPERLENGTH GRADT=0,0,0,0 INVMAT1=1 GRAD_FORM=1 QUELLTYPB=2 TESTSHOTS=1,1,1 TAPER_VERT
TAPER_HOR EXP_TAPER TAPER_SOURCES TAPER_PER_SHOT SRTSHAPE SRTRADIUS FILTSIZE TAPER_FILE
TFILE INV_MOD_OUT INV_MODELFILE VP_MAX VP_MIN VS_MAX VS_MIN RHO_MAX RHO_MIN QS_MAX
QS_MIN GRAD_METHOD=1 PCG_BETA NLBFGS MODEL_FILTER FILT_SIZE DTINV={stride} EPS_SCALE
STEPMAX SCALEFAC TRKILL TRKILL_FILE PICKS_FILE MISFIT_LOG_FILE MIN_ITER GRAD_FILTER
FILT_SIZE_GRAD TIMELAPSE DATA_DIR_T0 RTMOD GRAVITY NGRAVB NZGRAV GRAV_TYPE BACK_DENSITY
DFILE RTM_SHOT
"""


def gradient_seconds(model, sources, receivers, highest, duration):
    """CPU seconds of one elastic gradient of all shots on one core, or None.

    The data are DENISE's own on `model`, which must be flat, and the trial model is
    its median at each depth. DENISE's migration mode runs its inversion's gradient
    routine once, and no line search. The best of three runs counts.

    Cell and time step are at the limits of DENISE's own checks. Those are for S waves
    and too coarse for accurate surface waves, so the time errs in its favour. Prints
    them, and how well the first shot agrees with `sb.modelling.elastic`.
    """
    if not os.environ.get("DENISE"):
        print("skipped: DENISE is not set to its program, so it is not compared")
        return None
    model = model[["vp", "vs", "density"]].reset_coords(drop=True)
    cell = float(model.vs.min()) / (CELLS * highest)
    fastest = float(model.vp.max())
    steps = int(duration * fastest * np.sqrt(2) * WEIGHT / (0.99 * cell)) + 1
    dt, centre = duration / steps, highest / 2  # DENISE takes twice it as the highest
    x = float(model.x[0]) + cell * np.arange(-PML, np.ptp(model.x.values) / cell + PML)
    z = -cell * np.arange(-float(model.z.min()) / cell + PML)
    true = model.interp(
        x=x.clip(*model.x.values[[0, -1]]), z=z.clip(*np.sort(model.z)[[0, -1]])
    )
    shots, stations = (abs(x[:, None] - p).argmin(0) for p in (sources, receivers))
    settings = dict(order=ORDER, holberg=HOLBERG, pml=PML, nx=len(x), nz=len(z))
    settings.update(cell=cell, duration=duration, dt=dt, fastest=fastest, centre=centre)
    # Stored fields need only four samples in the shortest period.
    settings["stride"] = max(1, int(1 / (4 * highest * dt)))
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_model(folder / "true", true)
        write_model(folder / "trial", true.median("x").broadcast_like(true))
        write_layout(folder, shots, stations, cell, centre)
        for which in ("true", "trial"):
            run(folder, mode=0, model=which, **settings)
        write_residuals(folder, len(shots), len(stations))
        seconds = min(run(folder, mode=2, model="trial", **settings) for _ in range(3))
        gradient = np.fromfile(folder / "gradient_S_image", "f4")
        record = traces(folder / "true_y.su.shot1", len(stations))[:, HEADER:]
    assert np.isfinite(gradient).all() and gradient.any(), "DENISE gave no gradient"
    match = correlation(record, model, x[shots[0]], x[stations], centre, dt)
    print(
        f"DENISE: {len(x)} × {len(z)} cells of {cell:.2f} m, {steps} steps of "
        f"{1e3 * dt:.2f} ms; its first shot correlates {match:.3f} with ours"
    )
    return seconds


def write_model(stem, model):
    for suffix, name in {".vp": "vp", ".vs": "vs", ".rho": "density"}.items():
        values = model[name].transpose("x", "z").values
        values.astype("f4").tofile(stem.with_suffix(suffix))


def write_layout(folder, shots, stations, cell, centre):
    """Nodes count from 1, the free surface is the first row, and type 3 pushes down."""
    forces = [f"{(i + 1) * cell} 0 {cell} 0 {centre} 1 0 3\n" for i in shots]
    (folder / "sources").write_text(f"{len(forces)}\n" + "".join(forces))
    geophones = [f"{(i + 1) * cell} {cell}\n" for i in stations]
    (folder / "receivers.dat").write_text("".join(geophones))
    stage = ["0"] * 30  # no filter, preconditioner or source inversion
    stage[17] = "2"  # least squares
    (folder / "stages").write_text("- " * 30 + "\n" + " ".join(stage) + "\n")


def traces(path, count):
    return np.fromfile(path, "f4").reshape(count, -1)


def write_residuals(folder, shots, stations):
    """Migration sends its data back as they are, so they must be the residuals."""
    for ending in (f"_y.su.shot{i + 1}" for i in range(shots)):
        trial = traces(folder / f"trial{ending}", stations)
        true = traces(folder / f"true{ending}", stations)
        trial[:, HEADER:] -= true[:, HEADER:]
        trial.tofile(folder / f"residual{ending}")


def run(folder, **settings):
    """The CPU seconds of one run."""
    pairs = (word.partition("=") for word in PARAMETERS.format(**settings).split())
    # DENISE drops the first line, and the first character of each other line.
    lines = [f" {name} = {value or 0}\n" for name, _, value in pairs]
    (folder / "parameters").write_text("#\n" + "".join(lines))
    # One rank needs no daemon or network, whose start would count against DENISE.
    alone = dict(OMPI_MCA_ess_singleton_isolated="1", OMPI_MCA_btl="self")
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run(
        [Path(os.environ["DENISE"]).resolve(), "parameters", "stages"],
        cwd=folder,
        env={**os.environ, **alone, "OMPI_MCA_pml": "ob1"},
        capture_output=True,
        text=True,
    )
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    assert done.returncode == 0, done.stdout[-1000:] + done.stderr
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def correlation(record, model, source, receivers, centre, dt):
    """The mean over traces, so that far ones count as much as near ones."""
    count = record.shape[1]
    phase = np.pi * (np.arange(1, count + 1) * dt * centre / 1.5 - 1)
    ricker = (1 - 4 * phase**2) * np.exp(-2 * phase**2)  # as DENISE defines it
    options = dict(frequency=centre, duration=count * dt, dt=dt, threads=1)
    ours = sb.modelling.elastic(model, [source], receivers, wavelet=ricker, **options)
    return np.mean([np.corrcoef(a[:count], b)[0, 1] for a, b in zip(ours.data, record)])
