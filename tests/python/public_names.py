"""The public Python names. As a script, it writes their snapshot and docs/api.md."""

import inspect
from pathlib import Path

import click

import seisbridge as sb
from seisbridge.cli import main

SNAPSHOT = Path(__file__).with_name("public_names.txt")
API_PAGE = Path(__file__).parents[2] / "docs" / "api.md"


def python_objects():
    found = {}
    for name in sb.__all__:
        value = getattr(sb, name)
        if inspect.ismodule(value):
            found.update({f"sb.{name}.{n}": getattr(value, n) for n in value.__all__})
        else:
            found[f"sb.{name}"] = value
    return found


def commands():
    context = click.Context(main)
    return {
        name: main.get_command(context, name) for name in main.list_commands(context)
    }


def parameters(function):
    """Without annotations, which print differently in each version of NumPy."""
    try:
        signature = inspect.signature(function)
    except (TypeError, ValueError):
        return ""
    plain = [
        each.replace(
            annotation=each.empty,
            default=each.default
            if isinstance(each.default, (type, type(None), int, float, str, tuple))
            else ...,
        )
        for each in signature.parameters.values()
    ]
    return str(inspect.Signature(plain))


def snapshot():
    lines = []
    for name, value in python_objects().items():
        is_error = inspect.isclass(value) and issubclass(value, Exception)
        lines.append(name + ("" if is_error else parameters(value)))
        for member, method in vars(value).items() if inspect.isclass(value) else ():
            if not member.startswith("_"):
                own = parameters(method) if inspect.isfunction(method) else ""
                lines.append(f"{name}.{member}{own}")
    for name, command in commands().items():
        flags = [f for p in command.params for f in [*p.opts, *p.secondary_opts]]
        lines.append(f"seisbridge {name} {' '.join(flags)}")
    return "\n".join(sorted(lines)) + "\n"


def summary(value):
    if not (callable(value) or inspect.ismodule(value)):
        return f"A preset `{type(value).__name__}`."
    return " ".join(inspect.getdoc(value).split("\n\n")[0].split()).replace("|", r"\|")


def api_page():
    text = (
        "# API\n\nAfter `import seisbridge as sb`, `help()` on any name gives its "
        "arguments, units and result.\nUnits are SI. Options are keywords. "
        "Long calls take `threads=` and `progress=`, and random ones `seed=`.\n"
        "`./run names` writes this page from the docstrings.\n"
    )
    objects = python_objects()
    del objects["sb.__version__"]
    for module in sorted({name.rpartition(".")[0] for name in objects}):
        about = summary(sb if module == "sb" else getattr(sb, module[3:]))
        text += f"\n## `{module}`\n\n{about}\n\n| name | what it is |\n|---|---|\n"
        for name, value in sorted(objects.items()):
            if name.rpartition(".")[0] == module:
                text += f"| `{name.rpartition('.')[2]}` | {summary(value)} |\n"
    text += "\n## Commands\n\n`--help` describes each.\n\n"
    text += "| command | what it does |\n|---|---|\n"
    for name, command in commands().items():
        text += f"| `seisbridge {name}` | {command.get_short_help_str(200)} |\n"
    return text


if __name__ == "__main__":
    SNAPSHOT.write_text(snapshot(), encoding="utf-8")
    API_PAGE.write_text(api_page(), encoding="utf-8")
