"""Finding and downloading the files of a study from PRIDE, MassIVE or plain URLs.

The rules start at three modules. `listing` lists a deposit's files, `preflight` checks that every
run is among them, and `fetch` puts one run's file into a folder. `locations` says what a cell of
the run sheet points to, and is the only one that the rest of the workflow needs.
"""
