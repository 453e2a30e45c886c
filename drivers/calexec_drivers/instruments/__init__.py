"""One driver for each instrument or family, and a person as the driver of any other."""
