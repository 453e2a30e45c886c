"""The kinds of step, each with its keys, its sequence and its model."""
