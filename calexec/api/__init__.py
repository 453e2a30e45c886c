"""Joins files, steps, engine and reports into the things that a user does."""
