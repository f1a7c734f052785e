"""The only way to a solver: cache, keys, queue and solver processes."""
