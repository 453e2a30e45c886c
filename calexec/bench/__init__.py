"""Working the bench: instruments, hook-up, limits and readings."""
