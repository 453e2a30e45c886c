"""One run: its journal, its folder, and the results that it stored."""
