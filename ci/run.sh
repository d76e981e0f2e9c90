#!/bin/sh
# What CI runs: `checks`, `test` or, with no argument, both. Words after `test` go to pytest.
set -eu
cd "$(dirname "$0")/.."
stage=${1:-all}
[ $# -eq 0 ] || shift

if [ "$stage" != test ]; then
    make lint
fi
if [ "$stage" != checks ]; then
    make test ARGS="$*"
fi
