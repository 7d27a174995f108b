"""Start durakit with nothing but Python: `python start.py`, or `python start.py --help`."""

import sys

# Any Python must be able to parse this file, so that an old one can say that it is old.
if sys.version_info < (3, 11):  # noqa: UP036
    sys.exit(
        "durakit needs Python 3.11 or later, and this is Python " + sys.version.split()[0] + ". "
        "Try python3 or py in place of python, or install a newer one from python.org."
    )

if __name__ == "__main__":
    from _launcher import main

    sys.exit(main(sys.argv[1:]))
