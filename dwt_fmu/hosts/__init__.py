"""Programs that load our FMUs."""
