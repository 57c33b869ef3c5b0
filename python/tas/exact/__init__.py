"""The trip-counting model on HiGHS: bounds, exact plans, and why a day cannot be planned."""
