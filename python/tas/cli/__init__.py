"""The `tas` command: arguments and printing only."""
