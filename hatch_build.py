"""Publishes the C# core, with its own .NET runtime, into the wheel.

Run as a script, it publishes into the checkout instead.
"""

import os
import platform
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

ROOT = Path(__file__).parent
IN_PACKAGE = "seisbridge/_runtime/dotnet"
SDK_MAJOR = 10
# The oldest systems that .NET 10 runs on.
WHEEL_PLATFORMS = {
    "linux-x64": "manylinux_2_27_x86_64",
    "linux-arm64": "manylinux_2_27_aarch64",
    "win-x64": "win_amd64",
    "osx-arm64": "macosx_12_0_arm64",
    "osx-x64": "macosx_12_0_x86_64",
}


def target_runtime() -> str:
    """The .NET name of this platform, unless SEISBRIDGE_RUNTIME names another."""
    system = {"win32": "win", "darwin": "osx"}.get(sys.platform, sys.platform)
    if "musl" in (sysconfig.get_config_var("HOST_GNU_TYPE") or ""):
        system += "-musl"
    # Windows reports the machine's processor even to a Python that it emulates.
    machine = sysconfig.get_platform()[4:] if system == "win" else platform.machine()
    cpu = {"x86_64": "x64", "amd64": "x64", "aarch64": "arm64"}.get(machine, machine)
    runtime = os.environ.get("SEISBRIDGE_RUNTIME", f"{system}-{cpu}")
    if runtime not in WHEEL_PLATFORMS:
        sys.exit(f"SeisBridge builds for {', '.join(WHEEL_PLATFORMS)}, not {runtime}.")
    return runtime


def require_sdk() -> None:
    listed = ""
    if shutil.which("dotnet"):
        command = ["dotnet", "--list-sdks"]
        listed = subprocess.run(command, capture_output=True, text=True).stdout
    majors = [line.split(".")[0] for line in listed.splitlines()]
    if not any(major.isdigit() and int(major) >= SDK_MAJOR for major in majors):
        sys.exit(
            f"Building SeisBridge needs the .NET {SDK_MAJOR} SDK, and `dotnet` lists "
            "none. Install it from https://dotnet.microsoft.com/download."
        )


def publish(runtime: str, folder: Path, *options: str) -> None:
    require_sdk()
    project = ROOT / "src" / "SeisBridge.Interop"
    command = ["dotnet", "publish", str(project), "--output", str(folder)]
    command += ["--runtime", runtime, "--self-contained", "-p:PublishReadyToRun=true"]
    command += ["--configuration", "Release", "--verbosity", "quiet", "--nologo"]
    if subprocess.run([*command, "-nodeReuse:false", *options]).returncode != 0:
        sys.exit("The C# core did not build; the compiler's messages are above.")


class CoreBuildHook(BuildHookInterface):
    scratch: str | None = None

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        runtime = target_runtime()
        if version == "editable":
            publish(runtime, ROOT / "python" / IN_PACKAGE)
            return
        self.scratch = tempfile.mkdtemp(prefix="seisbridge-")
        core, objects = Path(self.scratch, "core"), Path(self.scratch, "objects")
        # Built apart from the checkout's own objects, and with none of its paths.
        publish(runtime, core, "--artifacts-path", str(objects), "-p:DebugType=none")
        build_data["force_include"][str(core)] = IN_PACKAGE
        build_data["pure_python"] = False
        build_data["tag"] = f"py3-none-{WHEEL_PLATFORMS[runtime]}"

    def finalize(
        self, version: str, build_data: dict[str, Any], artifact_path: str
    ) -> None:
        if self.scratch:
            shutil.rmtree(self.scratch, ignore_errors=True)


if __name__ == "__main__":
    publish(target_runtime(), ROOT / "python" / IN_PACKAGE)
