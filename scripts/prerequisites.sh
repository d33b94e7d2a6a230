# Sourced by the other scripts: installs missing tools on Debian or Ubuntu.

# What it takes to open the app's window with no screen, and to look at the result.
WINDOW_PACKAGES=(xvfb xauth imagemagick libgl1 libegl1 libgl1-mesa-dri libx11-xcb1 libxcursor1 libxi6 libxkbcommon-x11-0)

need_packages() {
    local missing=() as_root=()
    for package in "$@"; do
        dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
    done
    [[ ${#missing[@]} -gt 0 ]] || return 0
    [[ $EUID -eq 0 ]] || as_root=(sudo)
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "${missing[@]}"
}

need_rust() {
    PATH="$PATH:${CARGO_HOME:-$HOME/.cargo}/bin"
    if ! command -v cargo >/dev/null; then
        need_packages rustup
        rustup default stable
    fi
    cargo fmt --version >/dev/null 2>&1 || rustup component add rustfmt
    cargo clippy --version >/dev/null 2>&1 || rustup component add clippy
}

# Installs packages from PyPI into a virtual environment under target/, and puts it on the path.
need_python_tools() {
    local venv
    venv="$(realpath -m "${CARGO_TARGET_DIR:-target}")/venv"
    python3 -c 'import ensurepip' 2>/dev/null || need_packages python3 python3-venv
    [[ -x $venv/bin/pip ]] || python3 -m venv "$venv"
    "$venv/bin/pip" install --quiet --disable-pip-version-check "$@"
    PATH="$venv/bin:$PATH"
}
