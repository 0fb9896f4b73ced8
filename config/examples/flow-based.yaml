# Three zones and a cable under a flow-based domain, beside the same day without the domain.
name: flow-based
system: examples/flow-based
studies: [procurement]
cases:
  deliverable: { cap_between_regions: 0.3, delivery: grid }
  copper_plate: { cap_between_regions: 0.3, flow_based: false }
