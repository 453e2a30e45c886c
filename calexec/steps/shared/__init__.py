"""What several kinds of step have in common."""
