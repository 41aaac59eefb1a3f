"""Lines over 2D ground, recorded by finite differences, and how a section scores.

48 channels 2 m apart and 14 shots. Each shot has its own wavelet and trigger error,
each geophone its own gain and resonance, and the noise is the same at all offsets.
"""

import hard_sites
import numpy as np
import profiles
import xarray as xr

import seisbridge as sb

KINDS = ("lens", "crust", "channel", "slope", "void", "flat")
RECEIVERS = np.arange(48) * 2.0
SOURCES = np.linspace(-5, 99, 14)
SCORED_DEPTH = 12


def ground(kind, seed, cell=0.25, span=(-10, 104), bottom=28):
    """Vs, Vp, density and Q on (z, x), with the ground's elevation as `surface`."""
    random = np.random.default_rng([seed, KINDS.index(kind)])
    between = random.uniform
    x = np.arange(*span, cell) + cell / 2
    surface = 0 * x
    if kind == "slope":
        surface = between(3, 5) * np.tanh((x - between(38, 56)) / between(18, 26))
    top = cell * np.ceil(surface.max() / cell)
    z = np.arange(top - cell / 2, surface.min() - bottom, -cell)
    depth, along = surface - z[:, None], (x - between(38, 56)) * np.ones((len(z), 1))
    below = np.maximum(depth, 0)
    vs = between(150, 190) + between(9, 14) * below
    ratio, quality = between(1.8, 2.3) + 0 * vs, between(14, 30) + 0 * vs
    floor = np.full_like(x, np.nan)
    if kind == "lens":
        vs[(along / 10) ** 2 + ((depth - between(4, 6)) / 2) ** 2 < 1] *= 0.65
    elif kind == "crust":
        thickness = 1.75 + 0.75 * np.sin(2 * np.pi * along / between(50, 80))
        vs[depth < thickness] = between(1.7, 2.0) * vs.min()
    elif kind == "channel":
        inside = abs(along[0]) < 10
        floor = between(3, 4.5) + 6 * inside * np.cos(np.pi * along[0] / 20)
        rock = depth > floor
        vs[rock], ratio[rock], quality[rock] = between(550, 750), 1.9, 45
    elif kind == "slope":
        floor = between(5, 7) - 0.4 * surface
        vs[depth > floor] *= between(1.3, 1.6)
    elif kind == "flat":
        first, second = between(2, 4), between(7, 10)
        steps = np.cumprod([between(150, 200), *between(1.25, 1.6, 2)])
        vs = steps[(depth > first).astype(int) + (depth > second)]
    vp, density = ratio * vs, 1650 + 0.7 * np.minimum(vs, 800)
    if kind in ("slope", "flat") and seed % 2:  # under a water table
        vp = np.where(depth > between(3, 6), np.maximum(vp, 1500), vp)
    if kind == "void":  # collapsed: filled with very soft soil
        hole = (abs(along) < 2.5) & (abs(depth - between(4, 5.5)) < 1.25)
        vs[hole], vp[hole], density[hole] = 70, 250, 1000
    fields = dict(vs=vs, vp=vp, density=density, qs=quality, qp=2 * quality)
    return xr.Dataset(
        {n: (("z", "x"), np.where(depth > 0, v, np.nan)) for n, v in fields.items()},
        {"z": z, "x": x, "surface": ("x", surface), "floor": ("x", floor)},
    )


def records(model, seed, sources=SOURCES, receivers=RECEIVERS, duration=0.8, **options):
    """Spread as from a point source, which a 2D solver's are not."""
    random = np.random.default_rng([seed, 77])
    dt, frequency = 1e-3, random.uniform(20, 28)
    t = np.arange(0, 0.06, dt)
    blow = np.where(t < 0.6 / frequency, np.sin(np.pi * t * frequency / 0.6) ** 2, 0)
    exact = sb.modelling.elastic(
        model.reset_coords(drop=True), sources, receivers, frequency=frequency,
        duration=duration, dt=dt, wavelet=blow, absorbing_cells=20, **options,
    )  # fmt: skip
    return spoiled(exact, random)


def layered_line(kind, seed, roughness=1.0):
    """One of `hard_sites`, under point sources: its truth on (z, x), and records."""
    site = hard_sites.random_site(kind, seed)
    z, x = -np.arange(0.125, 40, 0.25), np.arange(-10.0, 105)
    fields = {
        name: (("z", "x"), np.outer(profiles.at_depth(site, -z, column), x * 0 + 1))
        for name, column in {"vp": 1, "vs": 2, "qs": 4}.items()
    }
    model = xr.Dataset(fields, {"z": z, "x": x, "surface": ("x", 0 * x)})
    return model, hard_sites.records(site, seed, SOURCES, RECEIVERS, roughness)


def spoiled(exact, random, is_2d=True):
    geometry, count = exact.geometry, exact.data.shape[1]
    shot = np.unique(geometry["source_x"], return_inverse=True)[1]
    station = np.unique(geometry["receiver_x"], return_inverse=True)[1]
    s = 2j * np.pi * np.fft.rfftfreq(2 * count, exact.dt)

    def each(index, draw, *limits):
        return draw(*limits, index.max() + 1)[index, None]

    resonance = 2 * np.pi * each(station, random.uniform, 120, 300)
    coupling = np.exp(each(station, random.normal, 0, 0.2))
    coupling = coupling / (1 + 0.6 * s / resonance + (s / resonance) ** 2)
    source = np.exp(each(shot, random.normal, 0, 0.3))
    source = source * np.exp(-s * each(shot, random.uniform, 0, 0.001))
    source = source / (1 + s * each(shot, random.uniform, 0.0003, 0.002)) ** 2
    geophone = s**2 / (s**2 + 1.2 * 28 * s + 28**2)
    spectra = np.fft.rfft(exact.data, 2 * count) * coupling * source * geophone
    data = np.fft.irfft(spectra)[:, :count]
    offset = abs(geometry["receiver_x"] - geometry["source_x"]).to_numpy()
    data /= np.sqrt(np.maximum(offset, 1))[:, None] if is_2d else 1
    data /= np.median(abs(data).max(axis=1))
    data += 0.02 * random.standard_normal(data.shape)
    kept = ["source_x", "source_z", "receiver_x", "receiver_z", "delay"]
    return sb.Survey(data, exact.dt, geometry[kept])


def compared(section, model, depth=SCORED_DEPTH):
    """The section at the truth's cells under the spread, down to the scored depth."""
    truth = model.sel(x=slice(RECEIVERS[0], RECEIVERS[-1]))
    truth = truth.assign(depth=(truth.surface - truth.z).transpose("z", "x"))
    names = [name for name, values in section.items() if values.ndim == 2]
    found = section[names].astype(float).where(section.vs.notnull()).sortby("z")
    for _ in range(2):  # the truth's top cells lie above the section's
        found = found.fillna(found.shift(z=1))
    z = truth.z.clip(max=float(found.z.max()))
    found = found.interp(x=truth.x, z=z.values).assign_coords(z=truth.z)
    scored = (truth.depth > 0) & (truth.depth < depth)
    return found.where(scored), truth.where(scored)


def scores(section, model):
    """Errors are of every cell down to the scored depth, resolved or not."""
    found, truth = compared(section, model)
    every = compared(section, model, np.inf)
    error, seen, top = (
        np.log(found.vs / truth.vs),
        found.resolved > 0.5,
        truth.depth < 8,
    )
    return {
        "vs": float(np.sqrt((error**2).mean())),
        "filled": float(error.count() / truth.vs.count()),
        "resolved": float(seen.sum() / truth.vs.count()),
        "held_top": _held(found, truth, "vs", "resolved"),
        "held": _held(*every, "vs", "resolved"),
        "width": float(np.log(found.vs_high / found.vs_low).where(seen).median()),
        "vp": float(np.sqrt((np.log(found.vp / truth.vp) ** 2).mean())),
        "vp_held": _held(*every, "vp", "vp_resolved"),
        "qs": float(found.qs.where(top).mean() / truth.qs.where(top).mean() - 1),
        "qs_held": _held(*every, "qs", "qs_resolved"),
        "lateral": float(np.log(found.vs).dropna("z", thresh=2).std("x").mean()),
    }


def _held(found, truth, name, flag):
    inside = (found[f"{name}_low"] <= truth[name]) & (
        truth[name] <= found[f"{name}_high"]
    )
    return float(inside.where(found[flag] > 0.5).mean())


def channel_depth(section, model):
    """Found and true: where Vs passes the mean of soil and rock, at the deepest."""
    deepest = float(model.floor.max())
    column = model.vs.isel(x=int(model.floor.argmax("x")))
    level = np.sqrt(column.interp(z=[1 - deepest, -1 - deepest]).prod())
    vs = section.vs.sel(x=slice(RECEIVERS[0], RECEIVERS[-1]))
    fine = vs.sortby("z").interp(z=-np.arange(0.5, 20, 0.05))
    return float(-(fine > level).idxmax("z").min()), deepest
