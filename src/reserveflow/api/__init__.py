"""The public Python functions, which `reserveflow` exports."""
