"""Wind turbines on buildings as FMI co-simulation units."""
