"""Writing files so that a failure never leaves half of one."""

import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ._errors import InputError

PathLike = str | os.PathLike[str]


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """Yield a scratch path that takes the place of `path` once it is complete."""
    target = Path(path)
    if not target.parent.is_dir():
        raise InputError(f"Cannot write {target}: there is no folder {target.parent}.")
    if target.exists() and not target.is_file():
        kind = "a folder" if target.is_dir() else "a device or pipe"
        raise InputError(f"Cannot write {target}: it is {kind}. Give a file name.")
    # Through a link, it is the file pointed at that changes.
    real = Path(os.path.realpath(target))
    scratch = real.with_name(f".{uuid.uuid4().hex[:12]}.partial{target.suffix}")
    try:
        yield scratch
        flush(scratch)
        move_over(scratch, real)
    except OSError as error:
        if error.errno and error.filename in (None, scratch, str(scratch)):
            raise OSError(error.errno, error.strerror, str(target)) from None
        raise
    finally:
        with suppress(OSError):
            scratch.unlink()


def flush(path: Path) -> None:
    """Force a file to disk, which is when some file systems report being full."""
    with open(path, "rb+") as written:
        os.fsync(written.fileno())


def move_over(scratch: Path, target: Path) -> None:
    """Replace `target` in one step, keeping its permissions."""
    with suppress(OSError):
        shutil.copymode(target, scratch)
    os.replace(scratch, target)
