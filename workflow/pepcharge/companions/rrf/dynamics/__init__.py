"""From a structure to interaction energies with GROMACS. Imports nothing else of `rrf`."""
