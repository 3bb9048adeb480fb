"""Sampling schedules: reading, checking and making them."""
