"""The downloads behind data/plan/. The workflow reads this without pandas."""

_COPIES = "mizitean/tuke-thesis/data"
CAPACITIES = f"{_COPIES}/open-tyndp/pemmdb_capacities_2030.csv"
RESPONSE = f"{_COPIES}/open-tyndp/dsr_pemmdb.csv"
OFFSHORE = f"{_COPIES}/open-tyndp/offshore_wind_capacity_by_bus.csv"
NUCLEAR = f"{_COPIES}/open-tyndp/nuclear_p_max_pu_2030.csv"
GRID = f"{_COPIES}/my/ReferenceGrid_Electricity.csv"
SUPPLY = f"{_COPIES}/tyndp2024/250117_TYNDP2024Scenarios_Electricity_SupplyMix.csv"
FLEXIBILITY = f"{_COPIES}/tyndp2024/250117_TYNDP2024Scenarios_Electricity_Flexibility.csv"
ERAA = "faktaoklimatu/grid_model/data/pemmdb/ERAA2023 PEMMDB Generation.xlsx"
BY_NODE = "vttresearch/north_european_model/src_files/data_files/TYNDP-2024_National_Trends.xlsx"

BEHIND_DATA = (CAPACITIES, RESPONSE, OFFSHORE, NUCLEAR, GRID, SUPPLY, FLEXIBILITY, ERAA, BY_NODE)
COMPUTED = ("fleet", "storage", "response", "nodes", "borders", "nuclear", "generation", "factors")
"""The tables of data/plan/ that are computed from those."""
BEHIND_LATER_YEAR = (BY_NODE, FLEXIBILITY)
