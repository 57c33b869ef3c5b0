"""The package runs outside the checkout. `make test-checked` installs it from the sdist."""

import os
import subprocess
import sys
import tarfile
from pathlib import Path

CHECKED = Path(__file__).parents[1] / "build" / "checked"
SITE = CHECKED / "site"


def test_the_sdist_holds_no_tests():
    """They would not run without their helpers and data."""
    (sdist,) = CHECKED.glob("tas_scheduler-*.tar.gz")
    with tarfile.open(sdist) as archive:
        assert not [name for name in archive.getnames() if "/tests" in name]


def test_an_installed_copy_plans_a_day(tmp_path):
    def run(*command):
        environment = {**os.environ, "PYTHONPATH": str(SITE)}
        done = subprocess.run(
            command, capture_output=True, text=True, cwd=tmp_path, env=environment
        )
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout

    homes = "import tas, tas_core.vns as core; print(tas.__file__, core.__file__)"
    assert run(sys.executable, "-c", homes).count(str(SITE)) == 2
    run(SITE / "bin" / "tas", "example", "depot-small", "-o", "day.json")
    run(SITE / "bin" / "tas", "solve", "day.json", "--generations=9", "-o", "plan.html")
    assert "Checked: every box" in (tmp_path / "plan.html").read_text("utf-8")
    assert all((SITE / name).exists() for name in ("tas/py.typed", "tas_core/vns.pyi"))
