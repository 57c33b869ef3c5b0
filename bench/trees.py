"""A built tree of the project, from a commit or a folder."""

import shutil
import subprocess
import sys
from pathlib import Path

from common import ROOT

CORE = Path("src", "tas_core")


def built(name):
    """A folder is taken as built. A commit is unpacked under build/, once."""
    if (Path(name) / CORE).is_dir():
        return Path(name).resolve()
    commit = _git("rev-parse", "--short", f"{name}^{{commit}}").decode().strip()
    tree = ROOT / "build" / f"commit-{commit}"
    if not (done := tree / ".built").exists():
        tree.mkdir(parents=True, exist_ok=True)
        subprocess.run(["tar", "-x"], input=_git("archive", commit), cwd=tree, check=True)
        if _git("diff", "--name-only", commit, "--", "src", "setup.py"):
            build = [sys.executable, "setup.py", "--quiet", "build_ext", "--inplace"]
            subprocess.run(build, cwd=tree, check=True)
        else:
            for module in (ROOT / CORE).glob("*.so"):
                shutil.copy(module, tree / CORE)
        done.touch()
    return tree


def _git(*arguments):
    return subprocess.check_output(["git", *arguments], cwd=ROOT)
