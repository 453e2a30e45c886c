"""Showing a run. A report knows a `Run`, and nothing of how it was computed."""
