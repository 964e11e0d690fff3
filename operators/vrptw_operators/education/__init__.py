"""Education: shortening a feasible child."""
