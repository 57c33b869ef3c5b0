"""The genetic algorithm: a thin population loop over the compiled core."""
