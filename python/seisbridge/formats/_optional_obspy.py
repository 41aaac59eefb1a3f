"""ObsPy, which reads miniSEED, SAC and StationXML for us if it is installed."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from .._errors import InputError, warn


def is_obspy(source: Any) -> bool:
    return any(kind.__module__.startswith("obspy.") for kind in type(source).__mro__)


@contextmanager
def obspy_reading(path: Any, format: str, *, quiet: bool = False) -> Iterator[Any]:
    """The obspy module. Its failures and complaints become ours, naming the file."""
    try:
        import obspy
    except ImportError:
        raise InputError(
            f"{path} is {format}, which is read through ObsPy. Install that with "
            "'pip install obspy' or 'conda install -c conda-forge obspy'."
        ) from None
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            yield obspy
        except MemoryError:
            raise
        except Exception as error:  # ObsPy raises bare Exceptions, among others
            raise InputError(
                f"{path} is {format} that ObsPy cannot read; it may be cut or "
                f"damaged ({_one_line(error)}). Replace it, or name the other files."
            ) from None
    said = [each.message for each in caught if "MSEED" in each.category.__name__]
    if said and not quiet:
        warn(f"{path} may be damaged. ObsPy says: {_one_line(said[0])}")


def _one_line(message: Any) -> str:
    return " ".join(str(message).split())[:200]
