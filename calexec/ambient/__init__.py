"""Reading the bench's logger of temperature and humidity."""
