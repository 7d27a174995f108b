#!/bin/sh
# Double-click to open the course. Arguments go to start.py.
cd -- "$(dirname -- "$0")" || exit 1

start() {
    # Importing start.py checks the version: a Mac's own python3 is too old.
    for python in python3 python python3.14 python3.13 python3.12 python3.11; do
        if "$python" -B -c "import start" >/dev/null 2>&1; then
            "$python" start.py "$@"
            return
        fi
    done
    if command -v python3 >/dev/null; then
        python3 start.py "$@"
    else
        echo "durakit needs Python, and none was found. Install Python 3.14 from python.org." >&2
        return 1
    fi
}

start "$@" && exit
status=$?
printf "Press Enter to close this window. "
read -r _
exit "$status"
