"""`python -m operability`."""

from operability.cli import main

if __name__ == "__main__":
    main()
