"""The search: a thin population loop over the compiled core."""
