"""What the solver's process can be asked to do."""
