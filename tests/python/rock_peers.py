"""Rock physics, reflectivity and Dp in plain NumPy, as second opinions."""

import numpy as np
from scipy.linalg import expm
from scipy.signal import fftconvolve, hilbert


def chapman(rock, frequency, saturation, water, gas):
    """Term by term as the manual prints it, with all our fields; arrays broadcast."""
    K, mu, r = rock.bulk_modulus, rock.shear_modulus, rock.aspect_ratio
    wet, dry = saturation, 1 - saturation
    fluid = 1 / (wet / water.bulk_modulus + dry / gas.bulk_modulus)
    tau = wet * water.relaxation_time + dry * gas.relaxation_time
    density = (1 - rock.porosity) * rock.density
    density = density + rock.porosity * (wet * water.density + dry * gas.density)
    lam = K - 2 * mu / 3
    M, nu = lam + 2 * mu, lam / (2 * (lam + mu))
    cracks = 4 * np.pi * r / 3 * rock.crack_density
    fractures = 4 * np.pi * r / 3 * rock.fracture_density
    pores = rock.porosity - cracks - fractures
    sigma = np.pi * mu * r / (2 * (1 - nu))
    Kp, k = 4 * mu / (3 * fluid), 1 / (1 + sigma / fluid)
    gamma = 3 * np.pi * k * (1 + Kp) / (8 * (1 - nu))
    prime = gamma * (1 - nu) / ((1 + nu) * (1 + Kp))
    iota, beta = cracks / (cracks + r * pores), fractures / (cracks + r * pores)
    x = 2j * np.pi * frequency * tau
    a, c, e = x / (1 + x), (1 + gamma * x) / (1 + x), k / 3 - prime
    b = 1 / (1 + x * (rock.fracture_size / rock.grain_size))
    N = (1 - iota) * (gamma + beta * b) + iota * c * (1 + beta * b)
    D1 = (iota * k / 3 + (1 - iota) * prime - iota * a * e * (1 + beta * b)) / N
    D2 = k * beta * b / N
    G1, G2, G3 = k * a, c * D1 - prime * a, c * D2
    feed = iota * c + 1 - iota
    F1, F2 = b * (feed * D1 + iota * a * e), k * (1 - b) + b * feed * D2
    s = 16 * mu * (1 - nu) / (15 * np.pi * r * (2 - nu))
    B, H = 1 + 3 * K / (4 * mu), 15 * mu * (1 - nu) / (7 - 5 * nu)
    diagonal = M, K * K + 16 * mu * mu / 45, 2 * s, K * B + 4 * H / 3
    across = lam, K * K - 8 * mu * mu / 45, -s, K * B - 2 * H / 3

    def stiffness(c0, L, S, P, m, n):
        squirt = (L / sigma + K) * G1 + (1 + K / sigma) * (3 * K * G2 + m * G3)
        inflow = 3 * K * (1 + m / sigma) * F1 + (n / sigma + m) * F2
        return (
            c0
            - cracks * (L / sigma + S - squirt)
            - pores * (P - B * (3 * K * D1 + m * D2))
            - fractures * (n / sigma - inflow)
        )

    slip = 4 * mu * mu * (1 - G1) / (15 * sigma) + 1.5 * s
    out = {
        "c11": stiffness(*diagonal, lam, lam * lam),
        "c33": stiffness(*diagonal, M, M * M),
        "c12": stiffness(*across, lam, lam * lam),
        "c13": stiffness(*across, lam + mu, lam * M),
        "c44": mu - cracks * slip - (pores * H + 3.75 * fractures * s),
    }
    moduli = {"vp": out["c11"], "vs": (out["c11"] - out["c12"]) / 2}
    for name, modulus in {**moduli, "vs_slow": out["c44"]}.items():
        out[name] = 1 / np.sqrt(density / modulus).real
    c11, c33, c12, c13, c44 = (out[f"c{n}"].real for n in (11, 33, 12, 13, 44))
    physical = (c44 > 0) & (c33 > 0) & (c11 > c12) & ((c11 + c12) * c33 > 2 * c13 * c13)
    out.update(density=density, physical=physical, inverse_q=out["c11"].imag / c11)
    return out


def analytic(trace):
    return hilbert(trace, 1 << (2 * len(trace) - 1).bit_length())[: len(trace)]


def spwvd(trace, dt, frequency, lag_width=0.02, time_width=0.01):
    """As (frequency, time): one-sided lags, FFT smoothing and a real matrix product."""
    lags = np.arange(int(2 * lag_width / dt + 1e-9) + 1)
    reach = int(4 * time_width / dt + 1e-9)
    smoother = np.exp(-0.5 * (np.arange(-reach, reach + 1) * dt / time_width) ** 2)
    padded = np.pad(analytic(trace), lags[-1])
    shifted = np.lib.stride_tricks.sliding_window_view(padded, len(trace))
    products = shifted[lags[-1] :] * shifted[lags[-1] :: -1].conj()
    kernel = fftconvolve(products, smoother[None] / smoother.sum(), "same", axes=1)
    weight = np.where(lags, 4, 2) * dt * np.exp(-2 * (lags * dt / lag_width) ** 2)
    phase = 4 * np.pi * dt * np.outer(frequency, lags)
    basis = np.hstack([weight * np.cos(phase), weight * np.sin(phase)])
    return np.maximum(basis @ np.vstack([kernel.real, kernel.imag]), 0)


def dispersion(trace, dt, window, calibrated=True, damping=0.0):
    """Dp at 30 to 70 Hz, as (frequency, time), relative to the reference."""
    frequency = np.arange(24.0, 77.0)
    energy = spwvd(trace, dt, frequency)
    reference = energy[:, window].max(axis=1)
    balanced, effective = energy / reference[:, None], frequency
    if calibrated:
        balanced = np.sqrt(balanced)
        effective = frequency + np.gradient(np.log(reference)) / (0.04 * np.pi) ** 2
    is_near = abs(frequency - frequency[6:-6, None]) <= 5
    gaps = is_near * (effective - effective[6:-6, None])
    rise = gaps @ balanced - gaps.sum(axis=1)[:, None] * balanced[6:-6]
    level = 1 if calibrated else reference[6:-6]
    return (2 * level / ((gaps**2).sum(axis=1) + damping))[:, None] * rise


def tensor(voigt):
    index = np.array([[0, 5, 4], [5, 1, 3], [4, 3, 2]])
    return np.asarray(voigt)[index[:, :, None, None], index]


def isotropic(vp, vs, density):
    matrix = np.diag([2.0, 2, 2, 1, 1, 1]) * density * vs**2
    matrix[:3, :3] += density * (vp**2 - 2 * vs**2)
    return matrix


def reflection(top, bed, bottom, frequency, angle):
    """Rpp, Rps and Rpsh by the exponential of the bed's 6 x 6 system matrix.

    `top` and `bottom` are (vp, vs, density), and `bed` is (matrix, density, thickness).
    """
    p = np.sin(np.radians(angle)) / top[0]

    def waves(vp, vs, density, sign):
        qp, qs = (np.conj(np.sqrt(v**-2.0 - p * p + 0j)) for v in (vp, vs))
        c = tensor(isotropic(vp, vs, density))
        moves = [(vp * p, 0, sign * vp * qp), (vs * qs, 0, -sign * vs * p), (0, 1, 0)]
        stresses = [
            np.einsum("ikl,k,l", c[:, 2], move, [p, 0, sign * q]) / 1e7
            for move, q in zip(moves, (qp, qs, qs))
        ]
        return np.hstack([moves, stresses]).T

    c = tensor(bed[0])
    mixed, soft = p * c[:, 0, :, 2], np.linalg.inv(c[:, 2, :, 2])
    inertia = bed[1] * np.eye(3) - p * p * c[:, 0, :, 0] + mixed @ soft @ mixed.T
    system = np.block([[-soft @ mixed.T, soft * 1e7], [inertia / 1e7, -mixed @ soft]])
    below = expm(2j * np.pi * frequency * bed[2] * system) @ waves(*bottom, 1)
    unknowns = np.hstack([-waves(*top, -1), below])
    return np.linalg.solve(unknowns, waves(*top, 1)[:, 0])[:3]


def ricker_trace(events, samples=500, dt=0.001, peak=45):
    """`events` maps a time to its reflection coefficient, by frequency."""
    f = np.fft.rfftfreq(4096, dt)
    wavelet = (
        2 * f**2 * np.exp(-((f / peak) ** 2)) / (np.sqrt(np.pi) * peak**3 * dt)
    )
    total = sum(size(f) * np.exp(-2j * np.pi * f * t) for t, size in events.items())
    return np.fft.irfft(wavelet * total)[:samples]
