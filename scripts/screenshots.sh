#!/usr/bin/env bash
# Takes every picture in assets/screenshots from the real app, on its synthetic samples.
set -euo pipefail
cd "$(dirname "$0")/.."
. scripts/prerequisites.sh
need_packages "${WINDOW_PACKAGES[@]}"
need_rust
cargo build --locked --release --workspace

shoot() {
    local picture=assets/screenshots/$1.png
    xvfb-run -a -s '-screen 0 3000x2000x24' env WINIT_X11_SCALE_FACTOR=1.25 \
        "${CARGO_TARGET_DIR:-target}/release/quadtree-app" --size 1360x840 --screenshot "$picture" --view "$@"
    convert "$picture" -alpha off -strip "$picture"
}

mkdir -p assets/screenshots
shoot blocks
shoot patches --sample pebbles --theme light
shoot timings --sample floodplain
shoot watch --sample floodplain
shoot change
shoot points
shoot mesh --theme light
