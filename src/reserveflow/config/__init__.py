"""The run's settings: config/config.yaml holds the defaults, these models hold the rules."""
