"""Build the compiled core. TAS_DEBUG=1 turns on bounds checks."""

import multiprocessing
import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup

DEBUG = os.environ.get("TAS_DEBUG") == "1"
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": DEBUG,
    "initializedcheck": DEBUG,
    "wraparound": False,
    "cdivision": True,
    "auto_pickle": False,
    "show_performance_hints": not DEBUG,
}
# Fused multiply-adds would round differently from one processor to the next.
# Python's own flags make integers wrap, which slows all indexing.
FLAGS = ["-O1" if DEBUG else "-O3", "-g0", "-ffp-contract=off", "-fno-wrapv"]
if sys.platform == "win32":
    FLAGS = []

extensions = [
    Extension(f"tas_core.{source.stem}", [source.as_posix()], extra_compile_args=FLAGS)
    for source in sorted(Path("src/tas_core").glob("*.pyx"))
]
# Cython's support code is compiled once, and not into each module, which halves the build.
SHARED = "tas_core._cython"
extensions.append(Extension(SHARED, ["src/tas_core/_cython.c"], extra_compile_args=FLAGS))

setup(
    packages=[*find_packages("python"), "tas_core"],
    package_dir={"tas": "python/tas", "tas_core": "src/tas_core"},
    package_data={"": ["py.typed", "*.pyi", "examples/*.json", "*.html", "*.css", "*.js"]},
    include_package_data=False,
    options={"build_ext": {"parallel": os.cpu_count()}},
    ext_modules=cythonize(
        extensions,
        compiler_directives=DIRECTIVES,
        include_path=["src"],
        # Any other way to start a process would run this file again.
        nthreads=os.cpu_count() if multiprocessing.get_start_method() == "fork" else 0,
        shared_utility_qualified_name=SHARED,
        # Cython does not rebuild when only directives change, so each mode has its own folder.
        build_dir=f"build/{'debug' if DEBUG else 'release'}-c",
    ),
)
