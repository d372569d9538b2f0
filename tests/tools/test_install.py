"""The built package, away from the checkout."""

import json
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

from support import ROOT


def run(*command, cwd=None):
    result = subprocess.run(list(map(str, command)), cwd=cwd, capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def check_build():
    report = json.loads(
        run("env/bin/dvfcsr", "build", "paper151", "--quick", "--seeds=1", "--json")
    )
    assert report["verification"]["passed"] and report["synthesis"]["fmax_mhz"]
    library = Path(run("env/bin/dvfcsr", "fusesoc").strip())
    assert library.is_relative_to(Path("env").resolve()) and (library / "dvfcsr.core").exists()


def test_the_wheel_has_all_that_build_needs():
    """The dependencies are borrowed from this environment; the long test installs them too."""
    run(sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", Path.cwd(), cwd=ROOT)
    venv.create("env", symlinks=True)
    wheel = next(Path().glob("*.whl"))
    run(sys.executable, "-m", "pip", "--python", "env/bin/python", "install", "--no-deps", wheel)
    packages = next(Path("env").glob("lib/*/site-packages"))
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    for program in Path(sysconfig.get_path("scripts")).glob("yowasp-*"):
        Path("env/bin", program.name).symlink_to(program)
    check_build()


@pytest.mark.long
def test_a_clean_install_from_a_git_url():
    shutil.copytree(ROOT, "source", ignore=shutil.ignore_patterns(".git", ".venv", "build"))
    author = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for command in (["init"], ["add", "."], [*author, "commit", "-m", "Test"]):
        run("git", *command, cwd="source")
    venv.create("env", with_pip=True)
    run("env/bin/pip", "install", f"git+{Path('source').resolve().as_uri()}")
    check_build()
