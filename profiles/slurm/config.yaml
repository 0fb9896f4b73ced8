# snakemake --profile profiles/slurm, or from any folder: reserveflow run --profile profiles/slurm
# Heavy rules state their own memory and runtime. Add your cluster's names below, as
# slurm_partition and slurm_account. Nodes need the same files and environment as the login node.
executor: slurm
jobs: 32
latency-wait: 60
default-resources:
  mem_mb: 1000
  runtime: 15
