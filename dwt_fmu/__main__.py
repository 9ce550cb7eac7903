"""`python -m dwt_fmu` is the `dwt-fmu` command."""

from .cli import main

if __name__ == "__main__":
    main()
