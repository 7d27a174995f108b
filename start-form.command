#!/bin/sh
# Double-click to open the form that makes a report.
exec /bin/sh "$(dirname -- "$0")/start-course.command" app "$@"
