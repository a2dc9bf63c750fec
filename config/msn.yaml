# Sequencing mixtures from 2D MS/MS. docs/msn.md explains every key.
msn:
  spectra:
    simulated_enkephalins:
      simulate: [YGGFL, YAGFL, YGGFM]
      ions: [556, 570, 574]
    # A measured spectrum. Without `ions`, the molecular ions are proposed from their adducts.
    # my_mixture:
    #   table: data/my_mixture.csv
  evaluation_samples: 50
