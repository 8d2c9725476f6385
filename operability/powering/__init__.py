"""Resistance, propellers, attainable speed and transients."""
