# The half decimal place rule; docs/hdpr.md describes the keys.
hdpr:
  # Name any of these three. With none, simulated files stand in for all.
  # fasta: resources/human.fasta
  # spectra: resources/run1.mgf  # or mzML, .raw, .d; only an MGF is also filtered
  # identifications: resources/run1.pepXML
  tolerance: 0.15
  unit: Da
  exclusion:
    charges: [2]
