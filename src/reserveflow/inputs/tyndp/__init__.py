"""Northern Europe in 2030 as TYNDP 2024 plans it, on the zones of the back-test."""
