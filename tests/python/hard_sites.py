"""Random sites of six kinds, recorded badly, from a solver apart from the C# core.

Nothing here is as the inversion assumes: density varies, Qp is not tied to Qs, the
layers are thinner, and the ground, the geophones and their positions are uneven.
"""

from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.special import j0

import profiles
import seisbridge as sb
import wavefield

KINDS = ("dry gradient", "saturated", "rock", "crust", "soft layer", "stiff layer")
SOURCES, RECEIVERS = np.array([-16.0, -6, 23, 52, 62]), 2.0 * np.arange(24)
DEPTH = np.arange(0.25, 15.1, 0.25)
_DT, _SAMPLES, _REFERENCE = 0.002, 512, 25.0


class Site(NamedTuple):
    thickness: np.ndarray
    vp: np.ndarray
    vs: np.ndarray
    density: np.ndarray
    qs: np.ndarray
    qp: np.ndarray
    water_table: float


def random_site(kind, seed):
    random = np.random.default_rng([seed, KINDS.index(kind)])
    draw = random.uniform
    top, base = draw(2.5, 7), draw(4, 14)
    marks = {
        "rock": [base],
        "crust": [draw(0.8, 3)],
        "soft layer": [top, top + draw(2, 5)],
        "stiff layer": [top, top + draw(1.5, 4)],
    }.get(kind, [])
    is_wet = kind == "saturated" or (kind != "dry gradient" and draw() < 0.5)
    table = draw(1, 8) if is_wet else np.inf
    grid = np.geomspace(0.5, 45, 15) * np.exp(0.08 * random.standard_normal(15))
    edges = np.unique(np.r_[0, grid, marks, [table] * is_wet])
    middle = np.r_[(edges[1:] + edges[:-1]) / 2, 1.2 * edges[-1]]
    vs = draw(110, 210) * (1 + middle) ** draw(0.15, 0.35)
    vs *= np.exp(0.025 * random.standard_normal(len(vs)))
    zone = np.searchsorted(marks, middle)
    ratio = np.full(len(vs), draw(1.65, 2.3))
    qs = draw(10, 35) * (1 + middle) ** draw(0, 0.15)
    if kind == "rock":
        vs[zone == 1] = draw(700, 1500) * (middle[zone == 1] / base) ** 0.1
        ratio[zone == 1], qs[zone == 1] = draw(1.7, 2.1), draw(30, 70)
    elif kind == "crust":
        vs[zone == 0] = draw(1.4, 2.2) * vs[zone == 1][0]
    elif marks:
        factor = draw(0.5, 0.7) if kind == "soft layer" else draw(1.5, 2.2)
        vs[zone == 1] = factor * vs[zone == 1].mean()
    wet = middle > table
    vp = np.where(wet, np.maximum(ratio * vs, draw(1450, 1650) + 0.4 * vs), ratio * vs)
    density = 1750 * (vs / 200) ** draw(0.03, 0.12) + 150 * wet
    qp = qs * np.where(wet, 3, draw(1, 2))
    return Site(np.diff(edges), vp, vs, density, qs, qp, table)


def _green(site, omega, farthest):
    """A spline over offset of the vertical motion at each frequency."""
    distance = np.arange(0.4, farthest + 1, 0.2)
    step = 2 * np.pi / (2 * farthest + 500)
    highest = 1.4 * omega.real / site.vs.min() + 9
    k = (np.arange(int(highest.max() / step)) + 0.5) * step
    nodes = []
    for each in omega:
        fine = k < 1.3 * each.real / site.vs.min() + 0.3
        nodes.append(np.r_[k[fine], np.geomspace(k[~fine][0], k[-1], 24)])
    counts, every = np.array(list(map(len, nodes))), np.concatenate(nodes)
    pitch = np.repeat(omega, counts)
    log = np.log(1j * pitch / (2 * np.pi * _REFERENCE)) / np.pi
    vp = site.vp[:, None] * (1 + log / site.qp[:, None])
    vs = site.vs[:, None] * (1 + log / site.qs[:, None])
    found = wavefield.compliance(pitch, every, site.thickness, vp, vs, site.density)
    rows = np.split(every * found, counts.cumsum()[:-1])
    kernel = np.array([CubicSpline(*row)(k) for row in zip(nodes, rows)])
    kernel *= np.sin(np.pi / 2 * np.clip((highest[:, None] - k) / 9, 0, 1)) ** 2
    bessel = j0(np.outer(k, distance))
    motion = kernel.real.copy() @ bessel + 1j * (kernel.imag.copy() @ bessel)
    return CubicSpline(distance, motion, axis=1)


def records(site, seed, sources=SOURCES, receivers=RECEIVERS, roughness=1.0):
    """Vertical geophones. `roughness` scales all that flat layers cannot explain."""
    random = np.random.default_rng([seed, 99])
    normal, peak, damping = random.standard_normal, random.uniform(22, 34), 3.0
    frequency = np.fft.rfftfreq(_SAMPLES, _DT)
    omega = (2 * np.pi * frequency[frequency < 4 * peak] - 1j * damping)[:, None]
    line = np.arange(min(*sources, *receivers) - 2, max(*sources, *receivers) + 2, 0.25)
    green = _green(site, omega[:, 0], 1.1 * np.ptp(line) + 8)

    # Speeds wander by 3% along the line, which stretches each path.
    waves = np.sin(
        np.outer(line, 2 * np.pi / random.uniform(12, 70, 6)) + 9 * normal(6)
    )
    wander = waves.sum(axis=1) - waves.sum(axis=1).mean()
    stretched = 0.25 * np.cumsum(1 + 0.03 * roughness * wander / wander.std())
    planted = receivers + 0.05 * roughness * normal(len(receivers))
    at = np.interp(planted, line, stretched)
    stones = random.choice(stretched, 3) + 1j * random.uniform(2, 6, 3)

    # Each geophone has its own gain, and its own resonance with the ground.
    s, resonance = 1j * omega, 2 * np.pi * random.uniform(120, 300, len(receivers))
    coupling = np.exp(0.2 * roughness * normal(len(receivers)))
    coupling = coupling / (1 + roughness * (0.6 * s / resonance + (s / resonance) ** 2))
    geophone = s**3 / (s**2 + 1.2 * 28 * s + 28**2)
    shots = []
    for source in sources:
        start = np.interp(source, line, stretched)
        offset = np.maximum(abs(planted - source), 0.5)
        motion = green(np.maximum(abs(at - start), 0.5))
        unit = np.sqrt(np.mean(abs(green([4.0, 5, 6, 7])) ** 2, axis=1))[:, None]
        for stone in stones:
            arriving = green([abs(stone - start)]) / unit
            motion += 0.06 * roughness * arriving * green(abs(stone - at))
        air = np.exp(-s * offset / 340) / offset * (omega / (4 * np.pi * peak)) ** 2
        motion += 0.15 * roughness * unit * air
        sharpness = 2 * np.pi * peak * random.uniform(0.85, 1.15)
        blow = np.exp(-s * random.uniform(0, 0.004)) / (1 + s / (1.5 * sharpness)) ** 5
        edge = np.sin(np.pi / 2 * np.clip(4 - omega.real / (2 * np.pi * peak), 0, 1))
        spectra = motion * coupling * geophone * blow * edge**2
        traces = np.fft.irfft(spectra.T, _SAMPLES)
        shots.append(traces * np.exp(damping * _DT * np.arange(_SAMPLES)))
    data = np.concatenate(shots)[:, :450]
    data /= np.median(abs(data).max(axis=1))
    data += random.uniform(0.01, 0.04) * normal(data.shape)
    geometry = {
        "source_x": np.repeat(sources, len(receivers)),
        "receiver_x": np.tile(receivers, len(sources)),
    }
    return sb.Survey(data, _DT, geometry)


def scores(profile, site):
    """Against the truth down to 15 m, whatever depth the profile claims."""
    found = profile[["vs", "vs_low", "vs_high", "vs_average", "vp"]].interp(depth=DEPTH)
    vs, below = profiles.at_depth(site, DEPTH), DEPTH >= 2
    error = found["vs_average"].values / profiles.time_average(site, DEPTH) - 1
    depth = profile["depth"].values
    layers = (np.diff(np.r_[0, (depth[1:] + depth[:-1]) / 2]), profile["vp"].values)
    vp, true_vp = (
        profiles.time_average((*model[:2], model[1]), np.array([10.0]), 1)[0]
        for model in (layers, site)
    )
    result = {
        "vs": abs(error[below]).max(),
        "held": np.mean(
            (found["vs_low"].values <= vs) & (vs <= found["vs_high"].values)
        ),
        "width": np.median(found["vs_high"].values / found["vs_low"].values) - 1,
        "vp": abs(vp / true_vp - 1),
    }
    if "qs" in profile:
        qs = profile["qs"].interp(depth=DEPTH).values
        result["qs"] = np.median(abs(qs / profiles.at_depth(site, DEPTH, 4) - 1))
    return result
