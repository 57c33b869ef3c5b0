"""Replay a checked plan with random driving and turn times."""
