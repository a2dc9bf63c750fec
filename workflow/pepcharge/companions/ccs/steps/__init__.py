"""Each step of the companion, from files to files.

A module has the function that the workflow's script calls, and a `run_command` that calls the same
function with the options of the command line.
"""
