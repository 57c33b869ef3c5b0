"""Questions asked of many solves or replays: compare, sweep and simulate."""
