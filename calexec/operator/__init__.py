"""Whoever answers the prompts, and what they may type."""
