"""The models of trips and of whole days on HiGHS, and the process that they run in."""
