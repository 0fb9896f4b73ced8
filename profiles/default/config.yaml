# Snakemake reads this profile by itself. A killed run resumes on the next call.
rerun-incomplete: true
# Snakemake's own lock outlives a killed run; the Snakefile takes one that does not.
nolock: true
