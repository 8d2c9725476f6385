"""Readers of wave data, one module a source."""
