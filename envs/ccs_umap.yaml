channels: [conda-forge]
dependencies:
  - python=3.11
  - pip
  - pip:
      - lxml==6.1.3
      - matplotlib==3.11.2
      - numpy==2.4.6
      - openpyxl==3.1.5
      - pandas==2.3.3
      - pyarrow==26.0.1
      - pydantic==2.14.4
      - pyteomics==4.7.5
      - scipy==1.16.3
      - seaborn==0.13.2
      - threadpoolctl==3.8.0
      - tqdm==4.70.2
      - umap-learn==0.6.1
