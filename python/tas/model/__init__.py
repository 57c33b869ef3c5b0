"""Problems, plans and the rules that bind them, in plain Python."""
