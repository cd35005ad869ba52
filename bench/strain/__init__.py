"""Long or hostile loads, which a node must come through unharmed."""
