"""The trip-counting model on HiGHS, and the process that it runs in."""
