channels: [conda-forge]
dependencies:
  - python=3.11
  - pip
  - pip:
      - lxml==6.1.3
      - numpy==2.4.6
      - openpyxl==3.1.5
      - pandas==2.3.3
      - pyarrow==26.0.1
      - pydantic==2.14.4
      - pyteomics==4.7.5
