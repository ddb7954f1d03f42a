"""What is built and installed."""

import hashlib
import os
import re
import subprocess
import sys
import sysconfig
import tarfile
import venv
import zipfile
from pathlib import Path

import pandas as pd
import pytest
from common import ROOT, assert_equals_cli, cli, manual_code
from packaging.tags import parse_tag

from hatch_build import TAGS

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs bash")


def call(*command, **options):
    return subprocess.check_output(command, text=True, **options)


@pytest.fixture(scope="module")
def wheel(program, tmp_path_factory):
    dist = tmp_path_factory.mktemp("dist")
    # A release's build shares nothing with the tests', and would take minutes.
    go = dist / "go"
    go.write_text(
        '#!/bin/sh\n[ $1 = build ] || exec go "$@"\n'
        f'while [ "$1" != -o ]; do shift; done\ncp "{program}" "$2"\n'
    )
    go.chmod(0o755)
    env = {**os.environ, "GO": str(go), "DIST": str(dist), "PYTHON": sys.executable}
    env["PIP_NO_BUILD_ISOLATION"] = "0"  # which means: use the hatchling that is here
    call(
        ROOT / ".ci/release",
        "/".join(call("go", "env", "GOOS", "GOARCH").split()),
        env=env,
    )
    (path,) = dist.glob("*.whl")
    return path


def test_the_manuals_example_runs_from_the_wheel_without_go(wheel):
    venv.create("fresh", symlinks=True)
    scripts = Path("fresh/bin").absolute()
    (packages,) = Path("fresh").glob("lib/*/site-packages")
    # It borrows pandas and the rest, so that the test needs no network.
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    env = {"PATH": str(scripts), "HPVMICRO_CACHE": "off"}
    call("python", "-m", "pip", "install", "--no-index", wheel, env=env)
    code = manual_code() + "pd.to_pickle((results, cheaper, population), 'kept')"
    assert "girls" in call("python", "-c", "import pandas as pd\n" + code, env=env)

    results, cheaper, population = pd.read_pickle("kept")
    Path("study.yaml").write_text(
        "country: kenya\nscenarios:\n- name: none\n- name: girls\n  vaccination: "
        "[{vaccine: bivalent, ages: 9-14, coverage: {2025: 40%, 2030: 90%}, top_up: yes}]"
    )
    Path("prices.yaml").write_text("costs: {delivery: 2}\ndiscount: 0.05")
    call("hpvmicro", "run", "study.yaml", "-o=cli", "--sets=2", "--agents=1e4", env=env)
    assert_equals_cli(results, "cli")
    assert_equals_cli(cheaper, "cli", "--economics=prices.yaml")
    assert population.num_rows == results.dataset("population").count_rows() > 0


def test_the_wheel_holds_what_it_should_and_no_more(wheel):
    version = cli("version").stdout.split()[1]
    with zipfile.ZipFile(wheel) as archive:
        names = archive.namelist()
    info = f"hpvmicro-{version}.dist-info/"
    sources = [p.name for p in (ROOT / "python/hpvmicro").glob("*.py")]
    assert {name for name in names if not name.startswith(info)} == {
        f"hpvmicro-{version}.data/scripts/hpvmicro",
        *(f"hpvmicro/{name}" for name in [*sources, "py.typed"]),
    }
    assert info + "licenses/LICENSE" in names
    with tarfile.open(next(wheel.parent.glob("*.tar.gz"))) as archive:
        files = [m.name.split("/", 1)[1] for m in archive if m.isfile()]
    licences = {f"{info}extra_metadata/{f}" for f in files if f.startswith("licences/")}
    assert licences and licences <= set(names)
    line = f"{hashlib.sha256(wheel.read_bytes()).hexdigest()}  {wheel.name}"
    assert line in (wheel.parent / "SHA256SUMS").read_text().splitlines()


def test_every_platform_of_a_release_has_its_tags():
    listed = re.search(
        r"^PLATFORMS \?= (.*)", (ROOT / "Makefile").read_text(), re.MULTILINE
    )
    assert set(listed[1].split()) == set(TAGS)
    for platform, tags in TAGS.items():
        system, processor = platform.split("/")
        start = {"linux": "(many|musl)linux", "darwin": "macosx", "windows": "win"}
        end = {"amd64": "(x86_64|amd64)", "arm64": "(aarch64|arm64)"}
        for tag in parse_tag(f"py3-none-{tags}"):
            assert re.fullmatch(f"{start[system]}.*_{end[processor]}", tag.platform)


def build(target, **options):
    command = [
        sys.executable,
        "-m",
        "hatchling",
        "build",
        "-t",
        target,
        "-d",
        Path.cwd(),
    ]
    return subprocess.run(
        command, cwd=ROOT, capture_output=True, text=True, check=False, **options
    )


def test_from_source_go_builds_the_program(monkeypatch):
    # With Go's own setting the packages are compiled already.
    monkeypatch.setenv("CGO_ENABLED", call("go", "env", "CGO_ENABLED").strip())
    assert build("wheel").returncode == 0
    install = ["-m", "pip", "install", "--no-deps", "--no-index", "--target", "placed"]
    call(sys.executable, *install, *Path().glob("*.whl"))
    assert call("placed/bin/hpvmicro", "version").startswith("hpvmicro ")
    find = "from hpvmicro._program import find; print(find())"
    found = call(sys.executable, "-c", find, env={"PYTHONPATH": "placed"})
    assert Path(found.strip()).samefile("placed/bin/hpvmicro")


def test_from_source_a_missing_go_is_explained():
    done = build("wheel", env={"PATH": ""})
    assert done.returncode != 0
    assert "there is no go on the PATH" in done.stderr


def test_the_sdist_has_all_that_go_needs_and_no_tests():
    assert build("sdist").returncode == 0
    with tarfile.open(next(Path().glob("*.tar.gz"))) as archive:
        names = {name.split("/", 1)[1] for name in archive.getnames()}
    each = '{{$.Dir}}/{{.}}{{"\\n"}}{{end}}'
    files = "{{range .GoFiles}}" + each + "{{range .EmbedFiles}}" + each
    template = "{{if and .Module .Module.Main}}" + files + "{{end}}"
    listed = call("go", "list", "-deps", "-f", template, "./cmd/hpvmicro", cwd=ROOT)
    needed = {os.path.relpath(path, ROOT) for path in listed.splitlines() if path}
    assert "cmd/hpvmicro/main.go" in needed
    assert needed | {"go.mod", "go.sum", "python/hatch_build.py"} <= names
    assert not [name for name in names if re.search("_test.go|testdata|pycache", name)]
