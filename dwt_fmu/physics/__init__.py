"""The equations, as plain functions on numbers and arrays. No I/O and no FMI."""
