"""Figures: a table in, a Figure out. They compute no statistics."""
