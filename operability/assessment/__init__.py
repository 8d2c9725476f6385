"""Criteria, limiting wave heights, and their weighting by a wave climate."""
