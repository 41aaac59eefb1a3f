"""Finding the records among the files that a user names, by their content."""

import glob
import os
import re
import struct
from collections.abc import Collection, Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from .._errors import InputError, warn
from .._tables.text import decode
from ._segy_layout import Layout, find_layout

_SEG2_MARKS = (b"\x55\x3a", b"\x3a\x55")
_OTHER_MARKS = (
    *(b"\x89PNG", b"\xff\xd8\xff", b"GIF8", b"%PDF", b"PK\x03\x04"),
    *(b"\xd0\xcf\x11\xe0", b"\x89HDF", b"CDF\x01", b"CDF\x02", b"\x93NUMPY"),
)
_RECORD_SUFFIXES = {".sg2", ".seg2", ".sgy", ".segy", ".su"}
_TIMED_SUFFIXES = {".mseed", ".miniseed", ".msd", ".sac"}
_SAC_HEADER_BYTES = 632
_TABLE_SUFFIXES = {".txt", ".csv", ".tsv", ".asc", ".dat", ".xlsx"}
_CLUTTER = re.compile(r"\..*|thumbs\.db|desktop\.ini|~\$.*", re.IGNORECASE)
_DOCUMENT = re.compile(r"readme|licen[cs]e|copying|notes?\b", re.IGNORECASE)
_MOST_FILES = 100_000


class Found(NamedTuple):
    path: Path
    # "seg2", "segy", "miniSEED", "SAC", "text", "other" (a known one) or "unknown"
    kind: str
    layout: Layout | None = None
    origin: int = 0  # which of the caller's paths, folders and patterns led to it

    @property
    def is_record(self) -> bool:
        return self.kind in ("seg2", "segy")

    @property
    def is_timed(self) -> bool:
        return self.kind in ("miniSEED", "SAC")


def find_records(sources: Sequence[Any], tables: Collection[Path] = ()) -> list[Found]:
    """The files to read. Notes and tables beside records are passed over."""
    listed: list[tuple[Found, bool]] = []
    for origin, source in enumerate(sources):
        paths, is_named = _expand(source)
        listed += [(_identify(p)._replace(origin=origin), is_named) for p in paths]
    records = [found for found, _ in listed if found.is_record]
    formats, expected = "SEG-2, SEG-Y or SU", _RECORD_SUFFIXES
    if not records:
        records = [found for found, _ in listed if found.is_timed]
        formats, expected = "miniSEED or SAC", _RECORD_SUFFIXES | _TIMED_SUFFIXES
    if not records:
        return _text_records(listed, sources, tables)
    suffixes = {found.path.suffix.lower() for found in records}
    doubtful = []
    for found, is_named in listed:
        suffix = found.path.suffix.lower()
        if found.is_timed if records[0].is_timed else found.is_record:
            continue
        looks_like_one = suffix in suffixes and not _DOCUMENT.match(found.path.name)
        if suffix in expected or (looks_like_one and found.kind == "unknown"):
            raise _unreadable(found.path)
        if is_named or looks_like_one or found.kind == "unknown" or found.is_timed:
            doubtful.append(found.path.name)
    if doubtful:
        warn(f"Left out, as not {formats}: {some_of(doubtful)}.")
    return records


def short_names(paths: Sequence[Path]) -> list[str]:
    """File names, with as much of their folders as tells them apart."""
    parts = [Path(os.path.abspath(path)).parts for path in paths]
    depth = 1
    while len({each[-depth:] for each in parts}) < len(set(parts)):
        depth += 1
    return ["/".join(each[-depth:]) for each in parts]


def some_of(names: Iterable[Any]) -> str:
    listed = [str(name) for name in names]
    more = f" and {len(listed) - 4} more" if len(listed) > 4 else ""
    return ", ".join(listed[:4]) + more


def _expand(source: Any) -> tuple[list[Path], bool]:
    """The files that a path, folder or pattern stands for, and if it named just one."""
    if not isinstance(source, (str, os.PathLike)) or not os.fspath(source):
        raise InputError(
            f"Cannot read {source!r:.60}. Give a path, a folder, a pattern, a list of "
            "those, an ObsPy Stream or an array."
        )
    name = os.path.expanduser(source)
    if os.path.isfile(name):
        return [Path(name)], True
    is_folder = os.path.isdir(name)
    pattern = os.path.join(glob.escape(name), "*") if is_folder else name
    paths = [Path(each) for each in glob.glob(pattern, recursive=True)]
    for path in paths:
        if not path.exists():
            raise InputError(f"{path} is a link to a file that is missing.")
    paths = [p for p in paths if p.is_file() and not _CLUTTER.fullmatch(p.name)]
    if not paths:
        fault = "The folder {} holds no files" if is_folder else "No file matches {}"
        raise InputError(f"{fault.format(name)}.")
    if len(paths) > _MOST_FILES:
        raise InputError(f"{name} is {len(paths):,} files; the limit is 100,000.")
    return sorted(paths, key=natural_order), False


def natural_order(path: Path) -> tuple[list[Any], str]:
    parts = re.split(r"(\d+)", str(path).lower(), flags=re.ASCII)
    return [int(p) if index % 2 else p for index, p in enumerate(parts)], str(path)


def _identify(path: Path) -> Found:
    try:
        with open(path, "rb") as file:
            head = file.read(4096)
        # The revision after the mark tells it from an SU trace numbered 14,933.
        if head[:2] in _SEG2_MARKS and head[2:4] in (b"\1\0", b"\0\1"):
            return Found(path, "seg2")
        if is_miniseed(head):
            return Found(path, "miniSEED")
        if _is_sac(head):
            return Found(path, "SAC")
        if head.startswith(_OTHER_MARKS):
            return Found(path, "other")
        if (decode(head) or "").strip():
            return Found(path, "text")
        layout = find_layout(path)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    if layout:
        return Found(path, "segy", layout)
    if not head and path.suffix.lower() in (".txt", ".md", ".log", ".csv"):
        return Found(path, "other")
    return Found(path, "seg2" if head[:2] in _SEG2_MARKS else "unknown")


def is_miniseed(head: bytes) -> bool:
    """Whether a record starts here: its number, quality, codes and time of day."""
    version_2 = rb"[\d \0]{6}[DRQM][ \0][ -~\0]{12}..(?:[\0\1].|.[\0\1])"
    clock = rb"[\0-\x17][\0-\x3b][\0-\x3c]"
    return bool(re.match(version_2 + clock + rb"|MS\x03", head, re.DOTALL))


def _is_sac(head: bytes) -> bool:
    """By its interval, header version, length, and the mark of an even time series."""
    for order in "<>" if len(head) >= _SAC_HEADER_BYTES else "":
        fields = struct.unpack_from(order + "f300xi8xi20xi76xi", head)
        interval, version, count, kind, is_even = fields
        if interval > 0 and version in (6, 7) and count >= 0 and kind == is_even == 1:
            return True
    return False


def _text_records(
    listed: list[tuple[Found, bool]], sources: Sequence[Any], tables: Collection[Path]
) -> list[Found]:
    """With no binary records, the tables are taken for traces."""
    records = []
    for found, is_named in listed:
        path, suffix = found.path, found.path.suffix.lower()
        is_table = suffix in _TABLE_SUFFIXES and not _DOCUMENT.match(path.name)
        if is_named or (is_table and path.resolve() not in tables):
            if suffix in _RECORD_SUFFIXES or (
                found.kind != "text" and suffix != ".xlsx"
            ):
                raise _unreadable(path)
            records.append(found)
        elif suffix in _RECORD_SUFFIXES | _TIMED_SUFFIXES:
            raise _unreadable(path)
    if not records:
        names = some_of(found.path.name for found, _ in listed)
        raise InputError(
            f"There is no SEG-2, SEG-Y, SU, miniSEED or SAC file in {some_of(sources)}"
            f", only {names}. For records in subfolders, give a pattern such as "
            "'site/**/*.dat'."
        )
    return records


def _unreadable(path: Path) -> InputError:
    if not path.stat().st_size:
        return InputError(f"{path} is empty. Remove it, or name the other files.")
    return InputError(
        f"{path} is not a SEG-2, SEG-Y, SU, miniSEED or SAC file, or is cut or "
        "damaged. For other formats, pass the Stream from obspy.read."
    )
