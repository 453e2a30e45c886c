"""What is to be done: steps, their tasks, the items, and a selection of points."""
