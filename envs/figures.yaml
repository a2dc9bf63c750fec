channels: [conda-forge]
dependencies:
  - python=3.11
  - pip
  - pip:
      - jinja2==3.1.6
      - matplotlib==3.11.2
      - numpy==2.4.6
      - pandas==2.3.3
      - pyarrow==26.0.1
      - pydantic==2.14.4
      - pyteomics==4.7.5
      - seaborn==0.13.2
