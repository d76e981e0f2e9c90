#!/bin/sh
# What CI runs. With no argument, everything on one machine. Or one stage of it:
#   checks | test [PYTEST-OPTION...] | merge SHARD-FOLDER...
set -eu
cd "$(dirname "$0")/.."

checks() {
    make lint
    make synth
    make formal
    make package
    make mutate ARGS="--count 8 --no-coverage"
}

stage=${1:-all}
[ $# -eq 0 ] || shift
case $stage in
    all) checks; make test ;;
    checks) checks ;;
    test) make test ARGS="$*" ;;
    merge) sh ci/setup.sh; .venv/bin/fluxbench merge --complete "$@" ;;
    *) echo "$stage: unknown stage; the stages are checks, test and merge" >&2; exit 2 ;;
esac
