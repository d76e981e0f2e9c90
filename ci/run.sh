#!/bin/sh
# What CI runs. With no argument, everything on one machine. Or one stage of it:
#   checks | test [PYTEST-OPTION...] | sim ICARUS-VERSION [SIM-OPTION...] | merge SHARD-FOLDER...
set -eu
cd "$(dirname "$0")/.."
. ci/programs.sh
export FLUXBENCH_WARNINGS=error

checks() {
    make lint
    make cdc
    make synth
    make boards
    make coverage
    make formal
    make package
    make mutate ARGS="--count 8 --no-coverage"
}

# `make sim` on one version of Icarus from conda-forge, whatever the system has.
sim() (
    version=$1
    shift
    sh ci/setup.sh
    [ -x ".venv/icarus-$version/bin/iverilog" ] || conda_install "icarus-$version" "iverilog=$version"
    PATH=$(pwd -P)/.venv/icarus-$version/bin:$PATH
    iverilog -V 2>/dev/null | grep "^Icarus Verilog version $version\."
    make sim ARGS="--out build/icarus-$version $*"
)

all() {
    checks
    make test
    if conda_tool >/dev/null; then
        sim 13
    else
        echo "Left out \`make sim\` on Icarus 13: it needs micromamba, mamba or conda on the PATH."
    fi
}

stage=${1:-all}
[ $# -eq 0 ] || shift
case $stage in
    all | checks | sim) "$stage" "$@" ;;
    test) make test ARGS="$*" ;;
    merge) sh ci/setup.sh; .venv/bin/fluxbench merge --complete "$@" ;;
    *) echo "$stage: unknown stage; the stages are checks, test, sim and merge" >&2; exit 2 ;;
esac
