"""`python -m hypodesk`."""

from hypodesk.cli.main import main

if __name__ == "__main__":
    main(prog_name="hypodesk")
