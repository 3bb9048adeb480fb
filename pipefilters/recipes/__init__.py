"""Whole chains of filters."""
