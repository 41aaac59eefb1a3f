"""The elastic solver's stencil and absorbing layers in Numba, as a peer to time."""

import numba
import numpy as np
from lamb import ricker

OUTER = np.float32(-1 / 27)
TINY = np.float32(1e-14)
# Flat arrays, unsigned indices and few arrays in a loop let Numba use SIMD throughout.
kernel = numba.njit(fastmath={"contract"}, error_model="numpy", _nrt=False)
at = np.uint64


@kernel
def difference(field, cell, step):
    inner = field[at(cell + step)] - field[at(cell)]
    return inner + OUTER * (field[at(cell + 2 * step)] - field[at(cell - step)])


@kernel
def normal_stress(stress, vx, vz, along_x, along_z, down):
    for c in range(2 * down, len(vx) - 2 * down):
        stretch, squeeze = difference(vx, c, 1), difference(vz, c, down)
        stress[at(c)] += along_x[at(c)] * stretch + along_z[at(c)] * squeeze


@kernel
def shear_stress(xz, vx, vz, shear, down):
    for c in range(2 * down, len(vx) - 2 * down):
        strain = difference(vx, c - down, down) + difference(vz, c - 1, 1)
        xz[at(c)] += shear[at(c)] * strain


@kernel
def velocity(target, buoyancy, first, x_shift, second, z_shift, down):
    for c in range(2 * down, len(target) - 2 * down):
        force = difference(first, c + x_shift, 1)
        force += difference(second, c + z_shift * down, down)
        target[at(c)] = (target[at(c)] + buoyancy[at(c)] * force + TINY) - TINY


@kernel
def side_memory(memory, field, shift, layer, width, down):
    keep, gain = layer[0], layer[1]
    for row in range(2 * down, len(field) - 2 * down, down):
        for start in (2, down - 2 - width):
            for j in range(start, start + width):
                change = gain[at(j)] * difference(field, row + j + shift, 1)
                memory[at(row + j)] = keep[at(j)] * memory[at(row + j)] + change


@kernel
def floor_memory(memory, field, shift, layer, width, down):
    for start in (2, len(field) // down - 2 - width):
        for i in range(start, start + width):
            keep, gain = layer[0, i], layer[1, i]
            for c in range(i * down, (i + 1) * down):
                change = gain * difference(field, c + shift * down, down)
                memory[at(c)] = keep * memory[at(c)] + change


@kernel
def side_term(target, weight, memory, layer, width, down):
    drag = layer[2]
    for row in range(2 * down, len(target) - 2 * down, down):
        for start in (2, down - 2 - width):
            for j in range(start, start + width):
                c = at(row + j)
                target[c] = (target[c] + weight[c] * memory[c]) * drag[at(j)]


@kernel
def floor_term(target, weight, memory, width, down):
    for start in (2 * down, len(target) - (2 + width) * down):
        for c in range(start, start + width * down):
            target[at(c)] += weight[at(c)] * memory[at(c)]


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
    return [np.float32(scale * np.pad(grid[2:-2, 2:-2], 2)) for grid in grids]


def shot(model, row, source_column, receiver_columns, settings):
    """Records on the top faces of one row of cells, with absorbing layers all round."""
    spacing, step = float(model.x[1] - model.x[0]), settings["time_step"]
    width, every = settings["absorbing_cells"], settings["steps_per_sample"]
    grids = coefficients(model, width, 9 / 8 * step / spacing)
    rows, down = grids[0].shape
    axial, lateral, shear, bx, bz = (grid.ravel() for grid in grids)
    vx, vz, xx, zz, xz, *memory = np.zeros((13, rows * down), np.float32)
    speed = float(model.vp.max()) / spacing
    z_face, z_centre, x_face, x_centre = (
        layer(cells, centre, settings, speed, float(model.vs.max() / model.vs.min()))
        for cells in (rows, down)
        for centre in (0, 0.5)
    )

    def side(plane, field, shift, profile, *targets):
        side_memory(memory[plane], field, shift, profile, width, down)
        for target, weight in targets:
            side_term(target, weight, memory[plane], profile, width, down)

    def floor(plane, field, shift, profile, *targets):
        floor_memory(memory[plane], field, shift, profile, width, down)
        for target, weight in targets:
            floor_term(target, weight, memory[plane], width, down)

    first = (row + width + 2) * down + width + 2
    records = np.zeros((len(receiver_columns), settings["samples"]), np.float32)
    for n in range(every * (settings["samples"] - 1)):
        normal_stress(xx, vx, vz, axial, lateral, down)
        normal_stress(zz, vx, vz, lateral, axial, down)
        shear_stress(xz, vx, vz, shear, down)
        floor(0, vx, -1, z_face, (xz, shear))
        floor(1, vz, 0, z_centre, (zz, axial), (xx, lateral))
        side(2, vz, -1, x_face, (xz, shear))
        side(3, vx, 0, x_centre, (xx, axial), (zz, lateral))
        velocity(vx, bx, xx, -1, xz, 0, down)
        velocity(vz, bz, xz, 0, zz, -1, down)
        floor(4, xz, 0, z_centre, (vx, bx))
        floor(5, zz, -1, z_face, (vz, bz))
        side(6, xx, -1, x_face, (vx, bx))
        side(7, xz, 0, x_centre, (vz, bz))
        time = settings["delay"] + (n + 0.5) * step
        vz[first + source_column] += ricker(time, settings["frequency"])
        if (n + 1) % every == 0:
            records[:, (n + 1) // every] = vz[first + receiver_columns]
    return records * bz[first + source_column] / (9 / 8 * spacing)
