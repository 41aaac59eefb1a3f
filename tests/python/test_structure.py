import ast
import graphlib
import re
from collections import defaultdict
from pathlib import Path

import public_names
import pytest
from command_line import run

ROOT = Path(__file__).parents[2]
CORE, PACKAGE = ROOT / "src/SeisBridge.Core", ROOT / "python/seisbridge"
LOWER_FLOOR = {
    *("Numerics", "Signal", "Formats", "Dispersion", "RockPhysics"),
    *("Inversion", "Quality"),
}


def test_core_folders_depend_on_each_other_in_one_direction():
    folders = {path.name for path in CORE.iterdir() if path.is_dir()}
    uses = defaultdict(set)
    for path in CORE.glob("*/**/*.cs"):
        folder, code = path.relative_to(CORE).parts[0], path.read_text("utf-8")
        assert re.search(rf"^namespace SeisBridge\.{folder}\b", code, re.M), path
        qualified = (
            r"using (?:static |\w+ = )?SeisBridge\.(\w+)"
            r"|(?<![\w.])(\w+)\.[A-Z]\w+\.[A-Z]"
        )
        named = {a or b for a, b in re.findall(qualified, code)}
        uses[folder] |= named & folders - {folder}
    graphlib.TopologicalSorter(uses).prepare()
    assert {
        folder: uses[folder] - LOWER_FLOOR for folder in LOWER_FLOOR
    } == dict.fromkeys(LOWER_FLOOR, set())


def test_python_subjects_import_each_other_in_one_direction():
    uses = defaultdict(set)
    for path in PACKAGE.rglob("*.py"):
        parts = path.relative_to(PACKAGE).with_suffix("").parts
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level == len(parts):
                named = [node.module] if node.module else [n.name for n in node.names]
                uses[parts[0]] |= {name.split(".")[0] for name in named} - {parts[0]}
    uses["_survey"].remove("formats")  # its methods write and to_obspy, on first use
    graphlib.TopologicalSorter(uses).prepare()
    for top in ("plot", "edit", "cli"):
        users = {subject for subject, used in uses.items() if top in used}
        assert users <= {"edit", "cli", "gimli", "__init__", "__main__"}


def test_no_module_imports_anothers_private_name():
    for path in PACKAGE.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom):
                assert not any(re.match("_[^_]", n.name) for n in node.names), path


def test_interop_entries_only_pass_arguments_on():
    for path in (ROOT / "src/SeisBridge.Interop/Entries").glob("*.cs"):
        code = path.read_text("utf-8")
        assert not re.search(r"\bMath\.|\b(for|foreach|while) \(", code), path


def test_the_public_names_are_those_of_the_snapshot():
    """`./run names` adds a name; one that a release had may never change."""
    assert public_names.snapshot() == public_names.SNAPSHOT.read_text("utf-8")


@pytest.mark.parametrize("name", public_names.commands())
def test_every_option_has_help_and_an_error_is_one_line(name, tmp_path):
    command = public_names.commands()[name]
    assert command.help and all(p.help for p in command.params if p.opts[0][0] == "-")
    junk = tmp_path / "junk.sgy"
    junk.write_bytes(bytes(range(256)) * 9)
    for arguments in ([junk], [junk, "-o", tmp_path / "out"], ["--no-such-option"]):
        printed = run(name, *arguments, status=(1, 2))
        assert len(printed.splitlines()) == 1 and printed.startswith("Error: ")
