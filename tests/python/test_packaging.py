"""What the build promises, short of building a wheel."""

import json
import os
import shutil
import subprocess
import sys

from conftest import ROOT
from fresh_python import posix_only

from seisbridge._runtime._host import FOLDER


def test_every_bundled_package_has_a_notice():
    bundled = json.loads((FOLDER / "SeisBridge.Interop.deps.json").read_text())
    names = {
        name.split("/")[0].removeprefix("runtimepack.").split(".Runtime.")[0]
        for name, about in bundled["libraries"].items()
        if about["type"] != "project"
    }
    notice = (ROOT / "NOTICE.md").read_text(encoding="utf-8")
    assert {"Microsoft.NETCore.App", "pythonnet"} <= names
    assert [name for name in names if f"`{name}`" not in notice] == []
    assert (FOLDER / "THIRD-PARTY-NOTICES.TXT").stat().st_size > 10_000


def refusal(command, **environment):
    done = subprocess.run(
        command,
        env={**os.environ, **environment},
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert done.returncode == 1 and done.stderr.count("\n") == 1
    return done.stderr


@posix_only
def test_a_missing_sdk_is_one_line_with_the_remedy(tmp_path):
    for tool in ("dirname", "grep"):
        (tmp_path / tool).symlink_to(shutil.which(tool))
    for command in (
        [shutil.which("bash"), ROOT / "run", "setup"],
        [sys.executable, ROOT / "hatch_build.py"],
    ):
        message = refusal(command, PATH=str(tmp_path))
        assert ".NET 10 SDK" in message and "Install it from" in message


def test_an_unknown_platform_is_named():
    command = [sys.executable, ROOT / "hatch_build.py"]
    assert "not linux-x86" in refusal(command, SEISBRIDGE_RUNTIME="linux-x86")
