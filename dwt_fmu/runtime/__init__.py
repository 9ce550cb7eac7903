"""The C runtime inside every native FMU, and how it is compiled."""
