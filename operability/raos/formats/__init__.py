"""Readers and writers of RAO tables, one module a program."""
