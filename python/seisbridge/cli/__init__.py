"""The `seisbridge` command. Each public module here holds one `command`."""

import importlib
import pkgutil
import sys
import warnings
from concurrent.futures import BrokenExecutor
from typing import Any

import click

from .._errors import DataWarning, InputError
from .._version import __version__


class _Misuse(click.ClickException):
    """A usage error on one line, without the usage text that click puts before it."""

    exit_code = 2


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        names = (module.name for module in pkgutil.iter_modules(__path__))
        return sorted(name for name in names if not name.startswith("_"))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        module = importlib.import_module(f"{__name__}.{cmd_name}")
        command: click.Command = module.command
        return command

    def invoke(self, ctx: click.Context) -> Any:
        with warnings.catch_warnings():
            warnings.simplefilter("default", DataWarning)
            warnings.showwarning = _show_warning
            try:
                return super().invoke(ctx)
            except BrokenPipeError:
                raise
            except click.UsageError as error:
                hint = f" See `{(error.ctx or ctx).command_path} --help`."
                raise _Misuse(" ".join(error.format_message().split()) + hint) from None
            except (InputError, OSError, MemoryError, BrokenExecutor) as error:
                raise click.ClickException(" ".join(str(error).split())) from None


def _show_warning(message: Warning | str, *_where: Any, **_more: Any) -> None:
    print(f"Warning: {message}", file=sys.stderr)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="seisbridge")
def main() -> None:
    """Near-surface seismic methods: shot records in, velocity models out."""
