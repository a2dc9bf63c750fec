"""The `pepcharge` command."""
