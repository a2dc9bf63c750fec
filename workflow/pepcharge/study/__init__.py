"""A study: its configuration and run sheet, and from them the files that each rule needs.

`plan.py` is what the rules see. It reads the sheet (`sheet.py`), finds each run's inputs
(`inputs.py`), and asks `reuse/` which costly products need not be made again.
"""
