"""A study: its configuration, its run sheet and the files that the rules pass on."""
