"""A long-lived process that times kernels in one tree, by processor time."""

import contextlib
import functools
import gc
import json
import os
import subprocess
import sys
import time
from pathlib import Path


class KernelError(Exception):
    pass


class Worker(contextlib.AbstractContextManager):
    def __init__(self, tree):
        self.tree = tree
        path = os.pathsep.join(str(tree / folder) for folder in ("python", "src"))
        settings = {"PYTHONPATH": path, "PYTHONHASHSEED": "0", "OPENBLAS_NUM_THREADS": "1"}
        self._process = subprocess.Popen(
            [sys.executable, __file__, tree],
            env=os.environ | settings,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )

    def __exit__(self, *_):
        self._process.communicate()

    def seconds(self, kernel, calls=1):
        """The mean of these calls."""
        print(kernel, calls, file=self._process.stdin, flush=True)
        if not (line := self._process.stdout.readline()):
            raise RuntimeError(f"the worker ended in {kernel}")
        if isinstance(answer := json.loads(line), str):
            raise KernelError(answer)
        return answer


def serve(tree):
    import tas
    import tas_core.vns
    from kernels import KERNELS

    for module in (tas, tas_core.vns):
        assert Path(module.__file__).is_relative_to(tree), f"{tree} is not built"
    if hasattr(os, "sched_setaffinity"):  # so that both trees meet the same core
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})

    @functools.lru_cache(1)
    def prepared(kernel):
        work = KERNELS[kernel]()
        work()
        gc.freeze()  # a full collection would charge one round for all that is loaded
        return work

    for kernel, calls in map(str.split, sys.stdin):
        try:
            work, began = prepared(kernel), time.process_time()
            for _ in range(int(calls)):
                work()
            answer = (time.process_time() - began) / int(calls)
        except Exception as error:
            answer = f"{type(error).__name__}: {error}"
        print(json.dumps(answer), flush=True)


if __name__ == "__main__":
    serve(sys.argv[1])
