"""Turn times and spreads, learned from a log of gate visits."""
