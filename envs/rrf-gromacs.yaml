channels: [conda-forge]
dependencies:
  - python=3.11
  - gromacs=2023.3
  - pip
  - pip:
      - numpy==2.4.6
      - openpyxl==3.1.5
      - pandas==2.3.3
      - scipy==1.16.3
