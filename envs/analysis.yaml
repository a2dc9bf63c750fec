channels: [conda-forge]
dependencies:
  - python=3.11
  - pip
  - pip:
      - numba==0.68.1
      - numpy==2.4.6
      - pandas==2.3.3
      - pyarrow==26.0.1
      - pydantic==2.14.4
      - pygam==0.12.0
      - pyteomics==4.7.5
      - scipy==1.16.3
      - threadpoolctl==3.8.0
