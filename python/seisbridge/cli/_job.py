"""What the processing commands share: replayable settings and an output folder."""

import json
import os
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click
import xarray as xr
from matplotlib.figure import Figure

from .._errors import InputError
from .._files import flush, move_over
from .._results import FORMAT
from .._runtime import to_json
from .._tables import write_csv
from .._verdict import judged
from .._version import __version__
from ._options import AddedOption, threads_option, together

_NOT_REPLAYED = ("output", "threads", "scheduler")


def job_options(command: Any) -> Any:
    """Add -o and --threads, passed as `output` and `threads`, and --settings."""
    output = click.option(
        "-o",
        "--output",
        required=True,
        type=click.Path(file_okay=False, path_type=Path),
        help="Folder for the results; made if missing.",
    )
    settings = click.option(
        "--settings",
        type=click.Path(dir_okay=False, exists=True, path_type=Path),
        is_eager=True,
        expose_value=False,
        callback=_replay,
        help="Repeat the run that wrote this settings.json. Other options override it.",
    )
    return together(output, settings, threads_option)(command)


def _replay(context: click.Context, _option: Any, path: Path | None) -> None:
    if path is None:
        return
    try:
        saved = json.loads(path.read_bytes())
        command, options = saved["command"], dict(saved["options"])
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(
            f"{path} is not a settings.json that SeisBridge wrote ({error})."
        ) from None
    if command != context.info_name:
        raise InputError(f"{path} holds settings for `seisbridge {command}`.")
    known = {parameter.name for parameter in context.command.params}
    known.discard("scheduler")  # a file from elsewhere must not choose whom we trust
    if unknown := sorted(set(options) - known):
        raise InputError(f"{path} has unknown options: {', '.join(unknown)}.")
    added = [each for each in context.command.params if isinstance(each, AddedOption)]
    context.default_map = {
        **{str(each.name): each.before for each in added},
        **{name: value for name, value in options.items() if value is not None},
    }


@contextmanager
def results_folder(
    output: Path, chosen: Mapping[str, Any], inputs: Iterable[Any] = ()
) -> Iterator[Path]:
    """Yield a scratch folder whose files move to `output` once all are written.

    settings.json is added: the command's options, under "chosen" the settings of each
    step, and under "verdicts" those of the netCDF files. No file named in the options
    or in `inputs` is overwritten.
    """
    context = click.get_current_context()
    options = {k: v for k, v in context.params.items() if k not in _NOT_REPLAYED}
    record = {
        "seisbridge_format": FORMAT,
        "seisbridge_version": __version__,
        "command": context.info_name,
        "options": options,
        "chosen": chosen,
    }
    output.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=output, prefix=".partial-") as name:
        scratch = Path(name)
        yield scratch
        if verdicts := dict(_verdicts_in(scratch)):
            record["verdicts"] = verdicts
        text = json.dumps(json.loads(to_json(record)), indent=2)
        (scratch / "settings.json").write_text(text + "\n", encoding="utf-8")
        written = sorted(scratch.iterdir())
        protected = set(_files_among([*options.values(), *inputs]))
        for file in written:
            if (output / file.name).resolve() in protected:
                raise InputError(
                    f"{output / file.name} is an input of this run and would be "
                    "overwritten. Choose another output folder."
                )
            if (output / file.name).is_dir():
                raise InputError(f"Cannot write {output / file.name}: it is a folder.")
            flush(file)
        for file in written:
            move_over(file, output / file.name)


def _verdicts_in(folder: Path) -> Iterator[tuple[str, dict[str, str]]]:
    for file in sorted(folder.glob("*.nc")):
        with xr.open_dataset(file, decode_cf=False) as result:
            if "verdict" in result.attrs:
                yield file.name, judged(result)


def _files_among(values: Iterable[Any]) -> Iterator[Path]:
    for value in values:
        if isinstance(value, (list, tuple)):
            yield from _files_among(value)
        elif isinstance(value, (str, Path)) and os.path.isfile(value):
            yield Path(value).resolve()


def write_table(result: xr.Dataset, columns: Mapping[str, str], path: Path) -> None:
    """The first of the `columns` is the result's dimension."""
    table = result[list(columns)[1:]].to_dataframe().reset_index()
    table = table[list(columns)].round(4).rename(columns=columns)
    write_csv(table.assign(**judged(result)), path)


def page(width: float = 11.7, height: float = 8.3) -> Figure:
    """A figure, A4 by default, that needs no display."""
    return Figure(figsize=(width, height), dpi=130, layout="constrained")
