"""The use cases, which put the search, the exact model and the causes together."""
