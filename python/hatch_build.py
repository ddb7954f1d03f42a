"""Puts the program into the wheel, as the command hpvmicro.

A release sets HPVMICRO_BUILT to the folder of its build, and HPVMICRO_PLATFORM to that
build's OS/ARCH. Without them Go builds the program for this machine.
"""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from packaging.tags import platform_tags

# The Linux program is static, so it suits any C library. Go 1.26 needs macOS 12.
TAGS = {
    "linux/amd64": "manylinux2014_x86_64.manylinux_2_17_x86_64.musllinux_1_1_x86_64",
    "linux/arm64": "manylinux2014_aarch64.manylinux_2_17_aarch64.musllinux_1_1_aarch64",
    "darwin/amd64": "macosx_12_0_x86_64",
    "darwin/arm64": "macosx_12_0_arm64",
    "windows/amd64": "win_amd64",
    "windows/arm64": "win_arm64",
}


class ProgramHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self.scratch = tempfile.TemporaryDirectory()
        if built := os.environ.get("HPVMICRO_BUILT"):
            platform = os.environ["HPVMICRO_PLATFORM"]
            if platform not in TAGS:
                raise SystemExit(
                    f"no wheel is defined for {platform}; add its tag to "
                    "python/hatch_build.py, or leave wheels out with PYTHON="
                )
            folder, tag = Path(built), TAGS[platform]
            build_data["extra_metadata"][str(folder / "licences")] = "licences"
        else:
            folder, tag = Path(self.scratch.name), next(iter(platform_tags()))
            self.compile(folder)
        (program,) = folder.glob("hpvmicro*")
        build_data["shared_scripts"][str(program)] = program.name
        build_data.update(tag=f"py3-none-{tag}", pure_python=False)

    def compile(self, folder: Path) -> None:
        go = shutil.which("go")
        if go is None:
            raise SystemExit(
                "hpvmicro is built from source with Go 1.26 or later, and there is no "
                "go on the PATH. Install Go, or install a wheel from `make release`, "
                "which needs none."
            )
        command = [go, "build", "-buildvcs=auto", "-ldflags=-s -w", "-o", str(folder)]
        native = {"CGO_ENABLED": "0", **os.environ, "GOOS": "", "GOARCH": ""}
        done = subprocess.run(
            [*command, "./cmd/hpvmicro"], cwd=self.root, env=native, check=False
        )
        if done.returncode != 0:
            raise SystemExit("Go could not build hpvmicro; it needs 1.26 or later.")

    def finalize(
        self, version: str, build_data: dict[str, Any], artifact_path: str
    ) -> None:
        self.scratch.cleanup()
