# Finds and installs the programs of ci/programs.txt. Other scripts source it, in the checkout's top.

have() { command -v "$1" >/dev/null 2>&1; }

# The package of program $1 in column $2 of the table.
package() { awk -v name="$1" -v column="$2" '$1 == name && $column != "-" { print $column }' ci/programs.txt; }

# Runs a command, and shows what it printed only if it fails.
quietly() {
    printed=$("$@" 2>&1) && return
    printf '%s\n' "$printed" | tail -n 20 >&2
    return 1
}

is_root() { [ "$(id -u)" = 0 ]; }

as_root() {
    if is_root; then "$@"; elif have sudo; then sudo "$@"; else return 1; fi
}

apt_install() {
    have apt-get && [ -n "$1" ] && as_root true || return 1
    if [ -z "${lists_updated:-}" ]; then
        # One broken third-party source fails the update, yet the packages that we need are there.
        as_root apt-get update -qq >/dev/null 2>&1 || true
        lists_updated=yes
    fi
    quietly as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$1"
}

conda_tool() { command -v micromamba || command -v mamba || command -v conda; }

# Installs the conda-forge package $2 into the environment .venv/$1.
conda_install() {
    tool=$(conda_tool) && [ -n "$2" ] || return 1
    prefix=$(pwd -P)/.venv/$1
    mkdir -p .venv
    case $prefix in *[!A-Za-z0-9/._-]*)
        # Icarus does not run from a path with a space in it, so the checkout gets only a link.
        prefix=${XDG_CACHE_HOME:-$HOME/.cache}/fluxbench/conda-$1
        ln -sfn "$prefix" ".venv/$1" ;;
    esac
    if [ -d "$prefix/conda-meta" ]; then action=install; else action=create; fi
    quietly "$tool" "$action" --yes --prefix "$prefix" --override-channels --channel conda-forge "$2"
}

# Whether program $1 is here, and if $2 is given, in that version or a later one.
satisfied() {
    [ -n "$2" ] || { have "$1"; return; }
    for program in "$1" ".venv/tools/bin/$1"; do
        "$program" --version 2>/dev/null | LC_ALL=C awk -v oldest="$2" '$2 + 0 >= oldest { new = 1 } END { exit !new }' && return
    done
    return 1
}

from_apt() { apt_install "$(package "$1" 2)"; }
from_brew() { have brew && [ -n "$(package "$1" 3)" ] && quietly brew install "$(package "$1" 3)"; }
from_conda() { conda_install tools "$(package "$1" 4)"; }

# The system's packages come first, unless they would need a password or have proved too old.
install_program() {
    echo "Installing $1${2:+ $2 or later}"
    sources="from_brew from_conda from_apt"
    if is_root || sudo -n true 2>/dev/null; then sources="from_apt from_brew from_conda"; fi
    if have "$1"; then sources=from_conda; fi
    for source in $sources; do
        "$source" "$1" && satisfied "$1" "$2" && return
    done
    if have "$1"; then
        echo "$1 is older than $2. Install a later one, or put micromamba on the PATH and run this again." >&2
    else
        echo "Could not install $1. Install it (\`sudo apt-get install $(package "$1" 2)\`)" \
            "$(package "$1" 4 | sed 's/.*/or put micromamba on the PATH, /')and run this again." >&2
    fi
    return 1
}
