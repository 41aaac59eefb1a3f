"""Small SEG-2 and SEG-Y files, built without the code under test."""

import struct

import numpy as np
import segyio
from lamb import ricker

SEG2_TYPES = {1: "i2", 2: "i4", 4: "f4", 5: "f8"}


def seg2(traces, keywords=None, *, code=4, order="<", file_keywords=None):
    """The bytes of a SEG-2 file. A keyword's value is one text, or one a trace."""
    keywords = {"SAMPLE_INTERVAL": 0.001, **(keywords or {})}
    blocks = []
    for index, trace in enumerate(traces):
        own = {k: v[index] if np.ndim(v) else v for k, v in keywords.items()}
        strings, samples = _strings(own, order), _samples(trace, code, order)
        sizes = (0x4422, 32 + len(strings), len(samples), len(trace), code)
        blocks.append(struct.pack(order + "HHIIB19x", *sizes) + strings + samples)
    count, strings = len(blocks), _strings(file_keywords or {}, order)
    starts = 32 + 4 * count + len(strings) + np.cumsum([0, *map(len, blocks[:-1])])
    head = struct.pack(
        order + "4H6B18x", 0x3A55, 1, 4 * count, count, 1, 0, 0, 1, 10, 0
    )
    return head + struct.pack(f"{order}{count}I", *starts) + strings + b"".join(blocks)


def _strings(keywords, order):
    texts = [f"{k} {v}\0".encode() for k, v in keywords.items() if v is not None]
    block = b"".join(struct.pack(order + "H", len(text) + 2) + text for text in texts)
    return block + bytes(4 - len(block) % 4 + 4)


def _samples(trace, code, order):
    if code != 3:
        return np.asarray(trace).astype(order + SEG2_TYPES[code]).tobytes()
    words = []
    for group in np.reshape(trace, (-1, 4)).astype(int).tolist():
        powers = [max(0, abs(value).bit_length() - 15) for value in group]
        words.append(sum(power << 4 * place for place, power in enumerate(powers)))
        sizes = [abs(value) >> power for value, power in zip(group, powers)]
        words += [~n & 0xFFFF if value < 0 else n for value, n in zip(group, sizes)]
    return np.array(words, order + "u2").tobytes()


def segy(path, data, *, code=5, endian="big", binary=None, **fields):
    """Write with segyio. A field's value is one number, or one a trace."""
    spec = segyio.spec()
    spec.format, spec.endian, spec.tracecount = code, endian, len(data)
    spec.samples = np.arange(data.shape[1])
    fields = {"TRACE_SAMPLE_COUNT": data.shape[1], **fields}
    with segyio.create(str(path), spec) as file:
        file.bin.update({segyio.binfield.keys[k]: v for k, v in (binary or {}).items()})
        for index, trace in enumerate(data):
            file.header[index] = {
                segyio.tracefield.keys[name]: int(v[index] if np.ndim(v) else v)
                for name, v in fields.items()
            }
            file.trace[index] = trace.astype(file.dtype)
    return path


def shot(source_x, receiver_x, samples=400, decay=1.0):
    """A pulse that spreads at 300 m/s, sampled at 1 ms."""
    offset = np.abs(np.asarray(receiver_x, float) - source_x)[:, None]
    pulse = ricker(np.arange(samples) / 1e3 - 0.03 - offset / 300, 40)
    return (pulse / (1 + offset) ** decay).astype("f4")
