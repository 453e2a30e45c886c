"""The link to an instrument, over each kind of port."""
