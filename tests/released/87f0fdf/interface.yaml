rules: [activate_schedule, all, audit_balancing, audit_case, audit_tables, build_europe, build_imbalances,
  build_past_year, build_plan, build_report, build_series, build_tables, check_balancing, check_config,
  compare_market_design, compute_water_values, convert_cutout, fit_series_tables, join_studies, keep_countries,
  plot_sweep, prepare_cutout, prepare_system, rebuild_data, rebuild_europe_data, rebuild_plan_data, retrieve_measured_weather,
  retrieve_source, save_config, search_link_shares, simulate_agents, solve_balancing, solve_before_response,
  solve_case, solve_market_design, sweep_market_design, tabulate_balancing, tabulate_sweep]
commands:
  ? ''
  : [--help, --version, -h]
  run: []
  init: [--help, -h]
  check: [--configfile, --help, -h]
  read: [--area, --column, --configfile, --help, -h]
  import: [--help, -h]
  ptdf: [--force, --help, --output, --rating-share, --shift-key, --year, --zone-column, --zones, -h]
  compare: [--help, -h]
  export: [--cases, --force, --help, --zones, -h]
python:
  InputError: {}
  ReserveflowError: {}
  Results: {}
  SolveError: {}
  System: {}
  add_reserve_constraints:
    n: [POSITIONAL_OR_KEYWORD, required]
    snapshots: [POSITIONAL_OR_KEYWORD, required]
    requirements: [KEYWORD_ONLY, required]
    reserve_share: [KEYWORD_ONLY, required]
    areas: [KEYWORD_ONLY, optional]
    local_share: [KEYWORD_ONLY, optional]
    corridor_cap: [KEYWORD_ONLY, optional]
    penalty: [KEYWORD_ONLY, optional]
    storage_backing: [KEYWORD_ONLY, optional]
    bus_carriers: [KEYWORD_ONLY, optional]
  load_results:
    folder: [POSITIONAL_OR_KEYWORD, required]
  load_system:
    folder: [POSITIONAL_OR_KEYWORD, required]
    config: [POSITIONAL_OR_KEYWORD, optional]
  solve:
    system: [POSITIONAL_OR_KEYWORD, required]
    config: [POSITIONAL_OR_KEYWORD, optional]
    folder: [KEYWORD_ONLY, optional]
  Results.config: {}
  Results.tables: {}
  Results.cases: {}
  Results.synthetic: {}
  Results.table:
    self: [POSITIONAL_OR_KEYWORD, required]
    name: [POSITIONAL_OR_KEYWORD, required]
  Results.network:
    self: [POSITIONAL_OR_KEYWORD, required]
    case: [POSITIONAL_OR_KEYWORD, required]
  Results.zones:
    self: [POSITIONAL_OR_KEYWORD, required]
    case: [POSITIONAL_OR_KEYWORD, required]
  Results.hourly:
    self: [POSITIONAL_OR_KEYWORD, required]
    case: [POSITIONAL_OR_KEYWORD, required]
    zone: [POSITIONAL_OR_KEYWORD, required]
tables:
  agents.csv: [arrangement, area, imbalance_cost, activated, import_share, imbalance_cost_ci, activated_ci,
    import_share_ci, cost_change, cost_change_ci, activated_change, activated_change_ci, penalty_long,
    penalty_long_ci, penalty_short, penalty_short_ci, shortage_share, shortage_share_ci, two_sided_share,
    two_sided_share_ci, congested_share, congested_share_ci, activation_cost, activation_cost_ci, uncovered,
    uncovered_ci, intentional_imbalance, intentional_imbalance_ci, day_ahead_price, day_ahead_price_ci,
    error_cost, error_cost_ci, error_cost_change, error_cost_change_ci]
  agents_borders.csv: [arrangement, from_area, to_area, congested_share, congested_share_ci, netted, netted_ci,
    balancing_energy, balancing_energy_ci]
  agents_exchange.csv: [arrangement, area, direction, activated, activated_ci, imported, imported_ci,
    exported, exported_ci]
  agents_findings.csv: [measure, arrangement, subject, unit, published, low, high, ours, ours_ci, lowest_run,
    highest_run, verdict, claim, source]
  agents_ladders.csv: [area, direction, volume, price, cumulative_volume, day_ahead_price]
  agents_sensitivity.csv: [parameter, factor, changed_area, arrangement, area, imbalance_cost, imbalance_cost_ci,
    activated, activated_ci, import_share, import_share_ci, cost_change, cost_change_ci, congested_share,
    congested_share_ci, activation_cost, activation_cost_ci, uncovered, uncovered_ci, intentional_imbalance,
    intentional_imbalance_ci]
  audit.csv: [case, check, worst_violation, passed, tolerance, unit]
  balancing.csv: [hydrology, case, procurement_cost, balancing_cost, redispatch, up, down, procurement_rationing,
    procurement_shut_down, net_exchange, gross_exchange, balancing_rationing, balancing_shut_down, procurement_penalty,
    balancing_penalty, shortfall, non_spinning, surplus, imbalance, settling, hours, sample, procurement_fuel_saved,
    balancing_fuel_saved, cost_without_imbalance]
  balancing_areas.csv: [hydrology, case, area, redispatch, procurement_rationing, procurement_shut_down,
    shortfall, settling, imbalance, up, down, non_spinning, balancing_rationing, balancing_shut_down,
    surplus, hours, sample, procurement_fuel_saved, balancing_fuel_saved]
  balancing_delivery.csv: [case, area, direction, imbalance, activated, uncovered, beyond_secured, called,
    delivered, blocked, times_bought, times_called, times_delivered, times_uncovered, hours, sample]
  balancing_duration.csv: [hydrology, case, region, share, day_ahead, real_time, change, hours, sample]
  balancing_exchange.csv: [hydrology, case, region, time, day_ahead, real_time, change, hours, sample]
  balancing_imbalances.csv: [area, source, mean, std, persistence, lowest, highest, hours, sample]
  balancing_schedules.csv: [case, activation_cost, up, down, uncovered_up, uncovered_down, called, delivered,
    times_bought, times_called, times_delivered, hours, sample]
  balancing_series.csv: [hydrology, case, area, time, day_ahead_price, balancing_price, water_value, imbalance,
    up, down, spinning_up, non_spinning_up, spinning_down, non_spinning_down, hours, sample]
  comparison.csv: [study, metric, unit, published, ours, note]
  control_blocks.csv: [case, block, product, direction, requirement, procured, lowest_share]
  corridors.csv: [case, corridor, from_zone, to_zone, type, ntc_forward, ntc_backward, mean_flow, held_forward,
    value_forward, held_backward, value_backward, share_of_hours_full, share_of_hours_reserved]
  costs.csv: [case, total, day_ahead, load_shedding, unprovided_frr, frr_procurement, lower_bound, commitment,
    hours, windows_cut_short]
  daily_costs.csv: [case, time, cost, gap, cut_short, net_load, saving]
  daily_reservation.csv: [case, time, corridor, reserved_share]
  daily_reserves.csv: [case, time, region, product, direction, requirement, procured]
  elements.csv: [case, element, hours_binding, mean_shadow_price, highest_shadow_price]
  emissions.csv: [case, country, co2]
  energy_prices.csv: [case, time, H1, H2, H3, P1, P2, P3, I1]
  generation.csv: [case, country, carrier, capacity, generation, available]
  market_design.csv: [penetration, design, expected_cost, shortfall, shortfall_cost, energy_cost, reserve_cost,
    balancing_cost, reserve_up, reserve_down, day_ahead_gap, load_shed, wind_spilled, fresh_cost, fresh_cost_low,
    fresh_cost_high, fresh_extra_cost, fresh_extra_cost_low, fresh_extra_cost_high, fresh_load_shed, corridor_room]
  market_design_hours.csv: [time, design, expected_cost, shortfall, shortfall_cost, energy_cost, reserve_cost,
    balancing_cost, reserve_up, reserve_down, day_ahead_gap, load_shed, wind_spilled, fresh_cost, fresh_cost_low,
    fresh_cost_high, fresh_extra_cost, fresh_extra_cost_low, fresh_extra_cost_high, fresh_load_shed, corridor_room]
  market_design_links.csv: [corridor, reserved_share, best, rival, saving, saving_low, saving_high, expected_cost,
    shortfall, shortfall_cost]
  market_design_surface.csv: [capacity, reserved_share, expected_cost, least_cost, shortfall, shortfall_cost,
    energy_cost, reserve_cost, balancing_cost, reserve_up, reserve_down, day_ahead_gap, load_shed, wind_spilled]
  market_design_system.csv: [design, hours, expected_cost, shortfall, shortfall_cost, energy_cost, reserve_cost,
    balancing_cost, reserve_up, reserve_down, day_ahead_gap, load_shed, wind_spilled, fresh_cost, fresh_cost_low,
    fresh_cost_high, fresh_extra_cost, fresh_extra_cost_low, fresh_extra_cost_high, fresh_load_shed, fresh_saving,
    fresh_saving_low, fresh_saving_high, corridor_room]
  reservation_duration.csv: [case, corridor, share_of_hours, reserved_share]
  reservation_values.csv: [case, time, way, H2-H3, H1-H3, P1-P2, P2-P3, P3-P1, H1-P1, I1-H3, P3-I1]
  reserve_exchange.csv: [case, from_region, to_region, product, direction, exported, net, shared]
  reserve_prices.csv: [case, time, product, direction, HA, HB, PA, PB, PC, IA]
  reserve_revenue.csv: [case, country, carrier, product, direction, procured, revenue]
  reserves.csv: [case, area, country, region, product, direction, requirement, procured, shortfall, hours_short,
    mean_price, median_price]
  reservoirs.csv: [case, time, country, level, guide_level, capacity, spill, water_value]
  rule_costs.csv: [case, reference, rule, cost, penalties]
  savings.csv: [case, reference, saving, saving_low, saving_high, share_of_total, load_shedding, unprovided_frr,
    frr_procurement]
  shedding.csv: [case, stage, country, shed, holding_reserve]
  unprovided_frr.csv: [case, country, product, direction, share, share_times_24]
  welfare.csv: [case, country, consumers, producers, congestion_rent, tso, penalty, reserve_part_of_rent]
  zones.csv: [case, zone, country, load, generation, shed, net_export, hours_with_shedding, mean_price,
    median_price, neighbour_import, losses]
  sweep.csv: [scenario, case, total, day_ahead, load_shedding, unprovided_frr, frr_procurement, lower_bound,
    commitment, hours, windows_cut_short, reference, saving, saving_low, saving_high, procurement_saving]
  sweep_effects.csv: [case, assumption, lowest, highest, swing]
  sweep_gains.csv: [scenario, case, country, gain]
  sweep_summary.csv: [case, hours, scenarios, mean, std, lowest, highest, lowest_in, highest_in]
