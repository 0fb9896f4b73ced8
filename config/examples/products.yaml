# aFRR and mFRR in place of one product. The split and the rules are assumptions.
name: products
studies: [procurement]
period: { sample_weeks: 4 }
products:
  frr: null
  afrr: # the fast product: from fewer units, in smaller amounts, and with less room abroad
    requirement_share: 0.3
    unit_share: 0.1
    corridor_cap: 0.1
    price: 2
  mfrr:
    requirement_share: 0.7
    local_share: 0.5
