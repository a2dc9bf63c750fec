"""Step 4, for the adaptive method on runs with ion mobility: each peptide's mobility peaks."""
