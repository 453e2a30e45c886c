"""Measurement methods. Each makes its own hook-up, and ends in results."""
