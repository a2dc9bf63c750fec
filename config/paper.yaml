# The 326 runs of Xu et al. (2023). docs/paper.md says what this takes, and what has been tried.
runs: config/paper_runs.tsv

# To try a part first:
# select:
#   sources: [Xu]
#   runs: [HeLa_try_HCD_3]

# To redraw the figures from the authors' figshare tables instead of the raw files:
# extracted_folder: resources/figshare

archives:
  keep_raw: false

# Confetti has no deposited search, so its runs are searched with the paper's settings.
search:
  missed_cleavages: 2
  min_length: 7
  max_mass: 4600
identifications:
  q_value: 0.01

# UniProt's reference proteomes. Only the human one is needed unless more runs are searched anew.
proteomes:
  human: https://ftp.uniprot.org/pub/databases/uniprot/current_release/knowledgebase/reference_proteomes/Eukaryota/UP000005640/UP000005640_9606.fasta.gz
  C. elegans: https://ftp.uniprot.org/pub/databases/uniprot/current_release/knowledgebase/reference_proteomes/Eukaryota/UP000001940/UP000001940_6239.fasta.gz
  D. melanogaster: https://ftp.uniprot.org/pub/databases/uniprot/current_release/knowledgebase/reference_proteomes/Eukaryota/UP000000803/UP000000803_7227.fasta.gz
  S. cerevisiae: https://ftp.uniprot.org/pub/databases/uniprot/current_release/knowledgebase/reference_proteomes/Eukaryota/UP000002311/UP000002311_559292.fasta.gz
  E. coli: https://ftp.uniprot.org/pub/databases/uniprot/current_release/knowledgebase/reference_proteomes/Bacteria/UP000000625/UP000000625_83333.fasta.gz

analysis:
  representative_runs:
    - 20210420_MJ_LFQ_Hela_standard_gradient_long_Voltage_2p5_01
    - HeLa_GluC_HCD_1
    - 20190504_TIMS1_FlMe_SA_HeLa_frac01_A10_1_93
  batch_pairs:
    - - 20210801_MJ_HeLa_Thermo_15cm_flowrate_800nl_01
      - 20210801_MJ_HeLa_Thermo_15cm_flowrate_200nl_01
    - - 20210420_MJ_LFQ_Hela_standard_gradient_long_Voltage_2p5_01
      - HeLa_try_HCD_3
