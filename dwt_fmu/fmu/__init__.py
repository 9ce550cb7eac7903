"""FMU packaging: variables, model description, binaries and the archive."""
