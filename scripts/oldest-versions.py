"""Print pip constraints that hold each requirement of pyproject.toml at its lowest version."""

import re
import sys
import tomllib
from itertools import chain
from pathlib import Path

settings = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))
extras = settings["project"]["optional-dependencies"]
del extras["test"]  # the tools are no promise to users

for requirement in chain(
    settings["build-system"]["requires"], settings["project"]["dependencies"], *extras.values()
):
    if not (found := re.match(r"([\w.-]+)(?:\[.*\])?>=([\d.]+)", requirement)):
        sys.exit(f"pyproject.toml: {requirement!r} needs a lowest version, as in name>=1.2")
    print(f"{found[1]}=={found[2]}")
