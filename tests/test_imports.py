"""What a program that plans a day from a JSON file does not pay for."""

import subprocess
import sys
from pathlib import Path

import tas

PROGRAM = """
import sys
from tas import read, solve
print(*sys.modules)
assert solve(read(sys.argv[1]), generations=0).cost.total > 0
print(*sys.modules)
"""
NEVER = (
    "pydantic", "highspy", "xlsxwriter", "xlrd", "python_calamine", "charset_normalizer", "tqdm",
    "matplotlib", "zipfile", "xml", "zoneinfo", "tas.io.tables.cells", "tas.report",
    "tas.replay", "tas.causes", "tas.exact", "tas.studies", "tas.cli", "tas.model.plan",
)  # fmt: skip


def test_heavy_modules_are_imported_only_when_they_are_used():
    day = Path(tas.__file__).parent / "examples" / "fan2019.json"
    lines = subprocess.check_output([sys.executable, "-c", PROGRAM, day], text=True).splitlines()
    imported, solved = (set(line.split()) for line in lines)
    assert "pydantic_core" in solved - imported
    assert solved.intersection(NEVER) == set()
