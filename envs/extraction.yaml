channels: [conda-forge]
dependencies:
  - python=3.11
  - pip
  - pip:
      - deflate==0.9.0
      - lxml==6.1.3
      - numba==0.68.1
      - numpy==2.4.6
      - pandas==2.3.3
      - pyarrow==26.0.1
      - pydantic==2.14.4
      - pyteomics==4.7.5
      - tqdm==4.70.2
