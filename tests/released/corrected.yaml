# Defaults that differ from a release because they gave a wrong result, each with its reason.
market_design.sweep.penetrations: >-
  The sweep stopped at 70 % wind, before more wind raises the cost of co-optimisation.
