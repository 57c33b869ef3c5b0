"""The largest inputs that tas accepts. Anything larger is refused before work starts."""

MAX_BOXES = 500_000
MAX_TERMINALS = 500
MAX_SITES = 2_500
MAX_GROUPS = 5_000
MAX_TYPES = 64  # of transaction, over all quotas
MAX_DAYS = 14
MAX_GATE_MINUTE = MAX_DAYS * 1440
MAX_MINUTE = 366 * 1440  # a box's cut-off may lie long after the last gate closes
MAX_STEPS = 500_000  # periods and turn times, over all terminals
MAX_NUMBER = 10**9
MAX_TEXT = 1_000
MAX_DEPTH = 32
MAX_FILE_BYTES = 256 * 2**20
MAX_SPREAD = 10
