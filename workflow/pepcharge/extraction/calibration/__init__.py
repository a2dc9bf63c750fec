"""Step 3: each scan's m/z error, measured on the identified ions."""
