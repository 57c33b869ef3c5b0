"""Programs written against earlier releases run unchanged. Never edit tests/stored/."""

import subprocess
import sys
from pathlib import Path

import pytest

STORED = Path(__file__).parent / "stored"


@pytest.mark.parametrize("name", ["program-1.py"])
def test_a_stored_program_runs(name, tmp_path):
    done = subprocess.run(
        [sys.executable, STORED / name], cwd=tmp_path, capture_output=True, text=True, timeout=600
    )
    assert done.returncode == 0, done.stderr
    assert done.stdout.endswith("commands ok\n")
