"""A peptide's CSD from its sequence, as a given instrument would measure it."""
