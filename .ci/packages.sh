#!/bin/sh
# usage: packages.sh check|install GROUP...
# Finds which packages of those groups (packages.txt) are missing. `install` installs them on Debian and its
# derivatives, as root or through sudo. `check`, and `install` anywhere else, names them and fails.
set -eu
mode=$1
shift
groups=" $* "
CC=${CC:-cc}

program() { command -v "$1"; }
header() { echo "#include <$1>" | $CC -E -; }
debian() { dpkg-query -W -f '${Status}' "$1" | grep 'ok installed'; }

find_missing() {
    missing=
    while read -r group package probe; do
        case $groups in
        *" $group "*) eval "$probe" >/dev/null 2>&1 </dev/null || missing="$missing $package" ;;
        esac
    done <"$(dirname "$0")/packages.txt"
}

give_up() {
    echo "Missing, by their names in Debian:$missing" >&2
    echo "$1" >&2
    exit 1
}

find_missing
[ -n "$missing" ] || exit 0
if ! [ -f /etc/debian_version ] || ! program apt-get >/dev/null; then
    give_up "Install them with this system's package manager, and run make again."
fi
[ "$mode" = install ] || give_up "Run 'make demo', which installs what a build needs, or: sudo apt-get install$missing"
sudo=
if [ "$(id -u)" != 0 ]; then
    program sudo >/dev/null || give_up "There is no sudo here. As root, run: apt-get install$missing"
    sudo=sudo
fi

echo "Installing with ${sudo:+sudo }apt-get:$missing"
apt_get() { $sudo env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=300 "$@"; }
apt_get update || echo "The package lists could not be updated; trying those that are here." >&2
# shellcheck disable=SC2086 # one word a package
apt_get install -y --no-install-recommends $missing >/dev/null || give_up "apt-get could not install them."
find_missing
[ -z "$missing" ] || give_up "They are installed, and still cannot be found."
