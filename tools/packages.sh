# SPDX-License-Identifier: GPL-3.0-or-later
# The Debian packages that each job needs, and how they get installed. Sourced by ./run.

build_packages=(gnuradio gnuradio-dev g++ cmake make ninja-build pkg-config pybind11-dev
    python3-dev libhwy-dev libfftw3-dev libzmq3-dev python3-numpy python3-scipy
    python3-matplotlib python3-soundfile python3-tqdm python3-yaml python3-zmq python3-pyqt5
    python3-pyqtgraph)
# libcodec2-dev brings the library, whose own package is named for its version.
test_packages=(python3-pytest python3-pytest-xdist python3-venv python3-distributed python3-jsonschema
    python3-defusedxml python3-hypothesis python3-skyfield python3-sgp4 libcodec2-dev
    libsoapysdr-dev minimodem sox)
grc_packages=(gir1.2-gtk-3.0 python3-gi-cairo adwaita-icon-theme librsvg2-common)
bench_packages=(libitpp-dev)
deb_packages=(dpkg-dev file)
arm_packages=(g++-aarch64-linux-gnu qemu-user)
roots_packages=(debootstrap git)

say() { echo "run: $*" >&2; }

as_root() {
    if [ "$(id -u)" = 0 ]; then
        "$@"
    elif command -v sudo >/dev/null; then
        sudo "$@"
    else
        say "this step needs root, and there is no sudo. As root, run: $*"
        exit 1
    fi
}

need_packages() {
    if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
        # Once the module is built, what it needs is evidently there.
        if [ ! -e "$build/lib/libgnuradio-fading.so" ] || [ "$*" != "${build_packages[*]}" ]; then
            say "no apt here. Install your system's equivalents of these Debian packages:"
            say "  $*"
        fi
        return
    fi
    local installed missing=() package
    installed=$(dpkg-query -W -f '${Package} ${db:Status-Status}\n' "$@" 2>/dev/null || true)
    for package; do
        grep -qxF "$package installed" <<<"$installed" || missing+=("$package")
    done
    [ ${#missing[@]} = 0 ] && return
    say "installing with apt: ${missing[*]}"
    as_root apt-get update -qq >&2 </dev/null || say "apt-get update failed; trying the old lists"
    as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2 </dev/null
}
