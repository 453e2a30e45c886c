"""Across runs: the index, history, trends, the register of certificates, and recall."""
