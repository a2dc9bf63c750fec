"""The figures of the companion. Each function takes tables and returns a matplotlib Figure."""
