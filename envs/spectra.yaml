channels: [conda-forge]
dependencies:
  - python=3.11
  - mono=6.12.0.199 # for Thermo .raw files
  - pip
  - pip:
      - alpharaw==0.7.1
      - deflate==0.9.0
      - h5py==3.16.0
      - hdf5plugin==7.1.0
      - lxml==6.1.3
      - numba==0.68.1
      - numpy==2.4.6
      - openpyxl==3.1.5
      - pandas==2.3.3
      - pyarrow==26.0.1
      - pydantic==2.14.4
      - pynumpress==0.1.5
      - pyteomics==4.7.5
      - python-neo-lzf==0.3.5
