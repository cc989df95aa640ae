"""`python -m ssatest`."""

from ssatest.cli import main

if __name__ == "__main__":
    main()
