usage:
  mandatory-flags:
    desc: None. The default configuration is a simulated study that needs no download.
    flags:
  software-stack-deployment:
    conda: true
    apptainer: false
    apptainer+conda: false
  report: true
