"""The elastic solver's stencil and absorbing layers in Numba, as a peer to time."""

import numba
import numpy as np
from lamb import ricker

OUTER = np.float32(-1 / 27)
TINY = np.float32(1e-14)
kernel = numba.njit(fastmath={"contract"}, error_model="numpy", boundscheck=False)
inline = numba.njit(fastmath={"contract"}, inline="always")


# Unsigned indices spare Numba the test for negative ones, which would stop SIMD.
@inline
def along_x(field, i, j):
    a, b, c, d = np.uint64(j - 1), np.uint64(j), np.uint64(j + 1), np.uint64(j + 2)
    return field[i, c] - field[i, b] + OUTER * (field[i, d] - field[i, a])


@inline
def along_z(field, i, j):
    b = np.uint64(j)
    return field[i + 1, b] - field[i, b] + OUTER * (field[i + 2, b] - field[i - 1, b])


@inline
def absorb(difference, memory, i, j, layer, place):
    b, p = np.uint64(j), np.uint64(place)
    memory[i, b] = layer[0, p] * memory[i, b] + layer[1, p] * difference
    return memory[i, b]


@kernel
def stresses(vx, vz, xx, zz, xz, axial, lateral, shear):
    for i in range(2, vx.shape[0] - 2):
        for j in range(2, vx.shape[1] - 2):
            b, exx, ezz = np.uint64(j), along_x(vx, i, j), along_z(vz, i, j)
            xx[i, b] += axial[i, b] * exx + lateral[i, b] * ezz
            zz[i, b] += lateral[i, b] * exx + axial[i, b] * ezz
        for j in range(2, vx.shape[1] - 2):
            b = np.uint64(j)
            xz[i, b] += shear[i, b] * (along_z(vx, i - 1, j) + along_x(vz, i, j - 1))


@kernel
def velocities(vx, vz, xx, zz, xz, bx, bz):
    for i in range(2, vx.shape[0] - 2):
        for j in range(2, vx.shape[1] - 2):
            b, force = np.uint64(j), along_x(xx, i, j - 1) + along_z(xz, i, j)
            vx[i, b] = (vx[i, b] + bx[i, b] * force + TINY) - TINY
        for j in range(2, vx.shape[1] - 2):
            b, force = np.uint64(j), along_x(xz, i, j) + along_z(zz, i - 1, j)
            vz[i, b] = (vz[i, b] + bz[i, b] * force + TINY) - TINY


@kernel
def side_term(target, weight, field, shift, memory, layer, width):
    columns = field.shape[1]
    for i in range(2, field.shape[0] - 2):
        for start in (2, columns - 2 - width):
            for j in range(start, start + width):
                b = np.uint64(j)
                extra = absorb(along_x(field, i, j + shift), memory, i, j, layer, j)
                target[i, b] = (target[i, b] + weight[i, b] * extra) * layer[2, b]


@kernel
def floor_term(target, weight, field, shift, memory, layer, width):
    for start in (2, field.shape[0] - 2 - width):
        for i in range(start, start + width):
            for j in range(2, field.shape[1] - 2):
                b = np.uint64(j)
                extra = absorb(along_z(field, i + shift, j), memory, i, j, layer, i)
                target[i, b] += weight[i, b] * extra


@kernel
def side_stress(target, weight, memory, layer, width):
    for i in range(2, target.shape[0] - 2):
        for start in (2, target.shape[1] - 2 - width):
            for j in range(start, start + width):
                b = np.uint64(j)
                extra = weight[i, b] * memory[i, b]
                target[i, b] = (target[i, b] + extra) * layer[2, b]


@kernel
def floor_stress(target, weight, memory, width):
    for start in (2, target.shape[0] - 2 - width):
        for i in range(start, start + width):
            for j in range(2, target.shape[1] - 2):
                b = np.uint64(j)
                target[i, b] += weight[i, b] * memory[i, b]


def layer(cells, centre, settings, cells_per_second, contrast):
    width, step = settings["absorbing_cells"], settings["time_step"]
    place = np.arange(cells) - 2 + centre
    depth = np.clip(np.maximum(width - place, place - cells + 4 + width) / width, 0, 1)
    strongest = -1.5 * cells_per_second * np.log(1e-12) / width
    damping = strongest * depth**2
    shift = 2 * np.pi * min(1.5 * contrast, 6) * settings["frequency"]
    rate = damping + shift * (1 - depth)
    keep = np.exp(-rate * step)
    drag = np.exp(-0.7 * strongest * depth**12 * step)
    return np.float32([keep, damping * (keep - 1) / rate, drag])


def coefficients(model, width, scale):
    vp, vs, density = (
        np.pad(model[name].values, width + 2, "edge")
        for name in ("vp", "vs", "density")
    )
    axial, compliance = density * vp**2, 1 / (density * vs**2)
    compliance_sum = compliance + np.roll(compliance, 1, 0)
    grids = [axial, axial - 2 / compliance]
    grids += [4 / (compliance_sum + np.roll(compliance_sum, 1, 1))]
    grids += [2 / (density + np.roll(density, 1, axis)) for axis in (1, 0)]
    return [np.float32(scale * grid) for grid in grids]


def shot(model, row, source_column, receiver_columns, settings):
    """Records on the top faces of one row of cells, with absorbing layers all round."""
    spacing, step = float(model.x[1] - model.x[0]), settings["time_step"]
    width, every = settings["absorbing_cells"], settings["steps_per_sample"]
    axial, lateral, shear, bx, bz = coefficients(model, width, 9 / 8 * step / spacing)
    vx, vz, xx, zz, xz, *memory = np.zeros((13, *bx.shape), np.float32)
    speed = float(model.vp.max()) / spacing
    z_face, z_centre, x_face, x_centre = (
        layer(cells, centre, settings, speed, float(model.vs.max() / model.vs.min()))
        for cells in bx.shape
        for centre in (0, 0.5)
    )
    row, column = row + width + 2, source_column + width + 2
    records = np.zeros((len(receiver_columns), settings["samples"]), np.float32)
    for n in range(every * (settings["samples"] - 1)):
        stresses(vx, vz, xx, zz, xz, axial, lateral, shear)
        floor_term(xz, shear, vx, -1, memory[0], z_face, width)
        floor_term(zz, axial, vz, 0, memory[1], z_centre, width)
        floor_stress(xx, lateral, memory[1], width)
        side_term(xz, shear, vz, -1, memory[2], x_face, width)
        side_term(xx, axial, vx, 0, memory[3], x_centre, width)
        side_stress(zz, lateral, memory[3], x_centre, width)
        velocities(vx, vz, xx, zz, xz, bx, bz)
        floor_term(vx, bx, xz, 0, memory[4], z_centre, width)
        floor_term(vz, bz, zz, -1, memory[5], z_face, width)
        side_term(vx, bx, xx, -1, memory[6], x_face, width)
        side_term(vz, bz, xz, 0, memory[7], x_centre, width)
        time = settings["delay"] + (n + 0.5) * step
        vz[row, column] += ricker(time, settings["frequency"])
        if (n + 1) % every == 0:
            records[:, (n + 1) // every] = vz[row, receiver_columns + width + 2]
    return records * bz[row, column] / (9 / 8 * spacing)
