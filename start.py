"""Start durakit with nothing but Python: `python start.py`, or `python start.py --help`."""

import sys

# Any Python must be able to parse this file, so that an old one can say that it is old.
FOUND = "durakit needs Python 3.11 to 3.14, and this is Python " + sys.version.split()[0] + ". "
if sys.version_info < (3, 11):  # noqa: UP036
    sys.exit(FOUND + "Try python3 or py in place of python, or install 3.14 from python.org.")
if sys.version_info >= (3, 15):
    sys.exit(
        FOUND + "That is too new for pgmpy, which durakit uses. Install 3.14 from python.org "
        "(it can stand beside this one), and type python3.14 in place of python, "
        "or py -3.14 on Windows."
    )

if __name__ == "__main__":
    from _launcher import main

    sys.exit(main(sys.argv[1:]))
