"""From a journal to results: one fold into plain data, and then a pure evaluation."""
