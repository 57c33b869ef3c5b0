import os
import signal

CHECKED = os.environ.get("TAS_DEBUG") == "1"
# The first seeds draw each field alone and then all together, which is enough for the slow build.
CHECKED_SEEDS = 20

# Only the checked build is an installed copy.
collect_ignore = [] if CHECKED else ["test_install.py"]

# A job started in the background ignores Ctrl-C, and so would the programs that the tests start.
signal.signal(signal.SIGINT, signal.default_int_handler)


def seed_of(item):
    return item.callspec.params.get("seed", 0) if hasattr(item, "callspec") else 0


def pytest_collection_modifyitems(items):
    if CHECKED:
        items[:] = [item for item in items if seed_of(item) < CHECKED_SEEDS]
