"""What a user does, each put together from the rooms below."""
