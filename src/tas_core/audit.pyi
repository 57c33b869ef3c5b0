import numpy as np

ORDER: tuple[str, ...]
PERIOD: tuple[str, ...]
TURN: tuple[str, ...]

def audit(
    table: object,
    *,
    orders: np.ndarray,
    gates: np.ndarray,
    periods: np.ndarray,
    first_period: np.ndarray,
    turns: np.ndarray,
    first_turn: np.ndarray,
    km: np.ndarray,
    minutes: np.ndarray,
    truck: object,
    loading_min: float,
    tolerance: float,
) -> tuple[list[str], np.ndarray]: ...
