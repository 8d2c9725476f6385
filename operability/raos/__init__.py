"""The RAO table and the operations on it."""
