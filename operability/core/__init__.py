"""Units, errors, reading files as people save them, and safe writing."""
