# Other scenarios for 2030. The one of 2020 downloads the TYNDP workbook.
name: sweep-tyndp
period: { sample_weeks: 4 } # null for whole years
water: { interval: 4 } # 1 for whole years
europe: # without biofuel, SE4 and Denmark cannot cover their local minimum in most scenarios
  reserve_carriers: [gas, hard coal, oil, hydro, biofuel]
sweep:
  grid:
    europe.capacities: [tyndp2018-euco, tyndp2018-dg, tyndp2020-nt]
