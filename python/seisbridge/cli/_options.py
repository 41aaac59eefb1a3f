"""The kinds of option that several commands have."""

import os
from collections.abc import Callable
from typing import Any

import click

Decorator = Callable[[Any], Any]
threads_option = click.option(
    "--threads", type=click.IntRange(min=1), help="Default: every core."
)


class AddedOption(click.Option):
    """An option that older settings files lack; they replay with the value `before`."""

    def __init__(self, *arguments: Any, before: Any, **more: Any) -> None:
        super().__init__(*arguments, **more)
        self.before = before


class AbsolutePath(click.ParamType):
    """Absolute, so that a run can be replayed from another folder."""

    name = "path"

    def convert(self, value: Any, param: Any, ctx: Any) -> str:
        return os.path.abspath(os.path.expanduser(str(value)))


class Numbers(click.ParamType):
    """Numbers with commas between: any count or one of `counts`, or else a file."""

    def __init__(
        self, name: str, counts: tuple[int, ...] = (), or_file: bool = False
    ) -> None:
        self.name, self.counts, self.or_file = name, counts, or_file

    def convert(self, value: Any, param: Any, ctx: Any) -> Any:
        if self.or_file and isinstance(value, str) and os.path.isfile(value):
            return os.path.abspath(value)
        try:
            parts = value if isinstance(value, (list, tuple)) else str(value).split(",")
            numbers = tuple(float(part) for part in parts)
        except (TypeError, ValueError):
            numbers = ()
        if not numbers or (self.counts and len(numbers) not in self.counts):
            files = ", and there is no such file" if self.or_file else ""
            self.fail(f"{value!r} is not {self.name.upper()}{files}.", param, ctx)
        return numbers if len(numbers) > 1 else numbers[0]


def range_option(name: str, help: str) -> Any:
    return click.option(name, type=float, nargs=2, metavar="LOW HIGH", help=help)


def table_option(name: str, help: str, **more: Any) -> Any:
    return click.option(name, type=AbsolutePath(), metavar="TABLE", help=help, **more)


def together(*options: Decorator) -> Decorator:
    """One decorator for several options, which the help lists in this order."""

    def decorate(command: Any) -> Any:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate
