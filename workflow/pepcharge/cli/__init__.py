"""The `pepcharge` command.

`main.py` lists the commands and `options.py` declares their arguments. What a command does is the
function `run` in the module of its name.
"""
