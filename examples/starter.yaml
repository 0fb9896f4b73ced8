# Only the keys that differ from the defaults. A run saves all of them in results/<name>/config.yaml.

name: example # results go to results/example/

# A folder of system tables. Remove this line to study Northern Europe 2030.
system: example-system

# The others are balancing, market_design and agents.
studies: [procurement]

# Beside no_frr, regional and integrated, you can add cases of your own:
# cases:
#   wider: { cap_between_regions: 0.5 }
