channels: [conda-forge]
dependencies:
  - python=3.11
  - pip
  - pip:
      - inflate64==1.0.4
      - pydantic==2.14.4
      - requests==2.34.2
