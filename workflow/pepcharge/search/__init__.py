"""The built-in database search, for runs that have no identifications yet."""
