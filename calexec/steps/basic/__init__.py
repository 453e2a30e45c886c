"""Small steps, from which a procedure can build a method of its own."""
