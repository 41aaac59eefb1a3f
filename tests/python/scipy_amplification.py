"""The dune correction of one line in batched SciPy: a second opinion, and a peer."""

import numpy as np
from scipy import fft, signal, sparse

BATCH = 256


def batches(rows):
    return np.split(rows, range(BATCH, len(rows), BATCH))


def spectra(data, rows, length):
    tapers = signal.windows.dpss(data.shape[1], 2, 3).astype(np.float32)
    result = []
    for batch in batches(rows):
        each = fft.rfft(data[batch, None] * tapers, length, overwrite_x=True)
        result.append(np.sqrt((each.real**2 + each.imag**2).mean(axis=1)))
    return np.concatenate(result)


def averaging(group, member, shape):
    """The matrix that gives each group the mean of its members."""
    weights = 1 / np.bincount(group).clip(1)[group]
    return sparse.csr_matrix((np.float32(weights), (group, member)), shape)


def inverse_filters(factors, length):
    """1 / F for twice the length, its response cut so that nothing wraps around."""
    response, half = fft.irfft(1 / factors), length // 2
    response[:, half] /= 2
    gap = np.zeros((len(factors), length - 1), np.float32)
    return fft.rfft(np.hstack([response[:, : half + 1], gap, response[:, half:]])).real


def deamplify(survey, source_on_dune, receiver_on_dune, offset_bin):
    data, samples = survey.data, survey.data.shape[1]
    length = 1 << (samples - 1).bit_length()
    source, receiver = (
        np.unique(survey.geometry[name], return_inverse=True)[1]
        for name in ("source_x", "receiver_x")
    )
    receiver = receiver + source.max() + 1
    bins = (survey.offset / offset_bin + 1e-6).astype(int)
    sabkha = ~source_on_dune & ~receiver_on_dune
    mixed = (source_on_dune != receiver_on_dune) & np.isin(bins, bins[sabkha])
    station = np.where(source_on_dune, source, receiver)[mixed]

    def means(group, groups, chosen):
        matrix = averaging(group, np.arange(len(group)), (groups, len(group)))
        return matrix @ spectra(data, np.flatnonzero(chosen), length)

    shape = (receiver.max() + 1, bins.max() + 1)
    expected = averaging(station, bins[mixed], shape) @ means(
        bins[sabkha], shape[1], sabkha
    )
    observed, known = means(station, shape[0], mixed), np.unique(station)
    noise = 0.001 * expected.max(axis=1, keepdims=True)
    inverse = np.ones((shape[0], length + 1), np.float32)
    factors = (observed + noise)[known] / (expected + noise)[known]
    inverse[known] = inverse_filters(factors, length)
    result = data.copy()
    for rows in batches(np.flatnonzero(~sabkha)):
        spectrum = fft.rfft(data[rows], 2 * length)
        spectrum *= inverse[source[rows]] * inverse[receiver[rows]]
        result[rows] = fft.irfft(spectrum, overwrite_x=True)[:, :samples]
    return result
