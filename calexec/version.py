"""The version of this calexec. A run records the one that began it, and the one that computed its results."""

__version__ = "0.3.0.dev0"
