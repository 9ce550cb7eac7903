"""From a Plant and weather to power."""
