"""The package runs outside the checkout, however it was installed."""

import os
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

ROOT = Path(__file__).parents[1]
SOURCES = ("python", "src", "tests", "pyproject.toml", "setup.py", "MANIFEST.in", "README.md")
# The checked build is optimised less, so it compiles sooner.
QUICK = {**os.environ, "TAS_DEBUG": "1"}


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **{"env": QUICK, **options})
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def pip(action, *arguments):
    run(sys.executable, "-m", "pip", action, "--no-deps", "--no-build-isolation", *arguments)


def sources(folder):
    """As a fresh clone has them."""
    folder.mkdir()
    built = shutil.ignore_patterns("*.so", "*.pyd", "__pycache__", "*.egg-info")
    for name in SOURCES:
        if (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, folder / name, ignore=built)
        else:
            shutil.copy(ROOT / name, folder)
    return folder


def wheel_from_sdist(source, folder):
    """Installing an sdist is building its wheel and installing that."""
    run(sys.executable, "-m", "build", "--sdist", "--no-isolation", "-o", folder, source)
    (sdist,) = folder.glob("tas_scheduler-*.tar.gz")
    with tarfile.open(sdist) as archive:  # tests would not run without their helpers and data
        assert not [name for name in archive.getnames() if "/tests" in name]
    pip("wheel", "--no-cache-dir", "-w", folder, sdist)
    return next(folder.glob("tas_scheduler-*.whl"))


def test_an_installed_copy_plans_a_day(tmp_path):
    site, wheel = tmp_path / "site", wheel_from_sdist(sources(tmp_path / "source"), tmp_path)
    pip("install", "--no-cache-dir", "--target", site, wheel)
    away = {"cwd": tmp_path, "env": {**os.environ, "PYTHONPATH": str(site)}}
    homes = "import tas, tas_core.vns as core; print(tas.__file__, core.__file__)"
    assert run(sys.executable, "-c", homes, **away).count(str(site)) == 2
    run(site / "bin" / "tas", "example", "depot-small", "-o", "day.json", **away)
    run(site / "bin" / "tas", "solve", "day.json", "--generations=9", "-o", "plan.html", **away)
    assert "Checked: every box" in (tmp_path / "plan.html").read_text("utf-8")
    assert all((site / name).exists() for name in ("tas/py.typed", "tas_core/vns.pyi"))
