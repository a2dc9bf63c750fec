"""Each step from files to files, as both the command line and the workflow run it."""
