# config/tyndp2024.yaml with a setting that changes the solver's path alone, and not the optimum.
name: noise
extends: tyndp2024
cases: { no_frr: null, national: null, nordic_20: null, with_britain: null }
sweep:
  scenarios:
    another seed: { solver: { options: { random_seed: 1 } } }
