"""Step 6: one charge state distribution per peptide, from all of its scans."""
