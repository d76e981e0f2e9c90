#!/bin/sh
# Installs the programs named as arguments if they are missing, then makes .venv from the pinned
# versions. A name that ends in ? is optional. With nothing to do it is silent and takes no time.
set -eu
cd "$(dirname "$0")/.."
PYTHON=${PYTHON:-python3}

debian_package() {
    case $1 in
        c++) echo g++ ;;
        floptool) echo mame-tools ;;
        *) echo "$1" ;;
    esac
}

homebrew_formula() {
    case $1 in
        c++) echo gcc ;;
        iverilog) echo icarus-verilog ;;
        floptool) echo rom-tools ;;
        *) echo "$1" ;;
    esac
}

have() { command -v "$1" >/dev/null 2>&1; }

as_root() {
    if [ "$(id -u)" = 0 ]; then "$@"; elif have sudo; then sudo "$@"; else return 1; fi
}

apt_install() {
    have apt-get || return 1
    if [ -z "${lists_updated:-}" ]; then
        # One broken third-party source fails the update, yet the packages that we need are there.
        as_root apt-get update -qq || true
        lists_updated=yes
    fi
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@"
}

install_program() {
    echo "Installing $1"
    if have apt-get; then
        apt_install "$(debian_package "$1")" >/dev/null || true
    elif have brew; then
        brew install "$(homebrew_formula "$1")" || true
    fi
    have "$1" && return
    echo "Could not install $1. Install it with \`sudo apt-get install $(debian_package "$1")\`" \
        "or \`brew install $(homebrew_formula "$1")\`, and run this again." >&2
    return 1
}

make_venv() {
    if ! "$PYTHON" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
        echo "Python 3.11 or later is needed. Install it, and name it: make PYTHON=python3.11 ..." >&2
        exit 2
    fi
    echo "Setting up .venv"
    version=$("$PYTHON" -c 'import sys; print("%d.%d" % sys.version_info[:2])')
    # Debian ships venv, and the shared library that cocotb embeds, apart from Python itself.
    if ! "$PYTHON" -c 'import ensurepip' 2>/dev/null && ! apt_install "python$version-venv"; then
        echo "Install Python's venv module: \`sudo apt-get install python$version-venv\`." >&2
        exit 2
    fi
    [ "$(head -n 1 .venv/stamp 2>/dev/null || pwd -P)" = "$(pwd -P)" ] || rm -rf .venv
    "$PYTHON" -m venv .venv
    .venv/bin/python -m pip install --quiet --disable-pip-version-check \
        --constraint ci/constraints.txt --editable '.[dev]'
    .venv/bin/python -m find_libpython >/dev/null 2>&1 || apt_install "libpython$version" || true
}

# The stamp holds the folder too, because a .venv does not survive being moved.
stamp=$(pwd -P; cat pyproject.toml ci/constraints.txt | cksum)
fresh=
[ "$(cat .venv/stamp 2>/dev/null)" = "$stamp" ] || fresh=yes

for wanted in "$@"; do
    program=${wanted%\?}
    have "$program" && continue
    if [ "$program" = "$wanted" ]; then
        install_program "$program" || exit 2
    elif [ -n "$fresh" ] || [ ! -e ".venv/tried-$program" ]; then
        install_program "$program" || given_up="${given_up:-} $program"
    fi
done

if [ -n "$fresh" ]; then
    make_venv
    echo "$stamp" >.venv/stamp
fi
for program in ${given_up:-}; do
    echo "Going on without $program; the tests that need it will be skipped."
    : >".venv/tried-$program"
done
