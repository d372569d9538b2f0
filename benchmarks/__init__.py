"""Measurements. Run one with `scripts/bench NAME`."""
