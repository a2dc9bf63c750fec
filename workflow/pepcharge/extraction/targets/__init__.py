"""Step 2: the identified peptides to look for, with their elution windows and isotope envelopes."""
