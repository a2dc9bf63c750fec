"""The adaptive method on runs with ion mobility, which it reads from their detector events."""
