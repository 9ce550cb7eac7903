"""Questions answered with many simulations, or with no weather file."""
