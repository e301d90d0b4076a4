"""Logs on their way out: with more columns, tidied, or drawn."""
