#!/usr/bin/env bash
# Takes every picture in assets/screenshots from the real app, and draws those in assets/figures with
# the command, on the synthetic samples.
set -euo pipefail
cd "$(dirname "$0")/.."
. scripts/prerequisites.sh
need_packages "${WINDOW_PACKAGES[@]}"
need_rust
cargo build --locked --release --workspace

shoot() {
    local picture=assets/screenshots/$1.png
    # The pointer rests in the middle of the screen, which is over the map unless the screen is wider.
    xvfb-run -a -s "-screen 0 ${screen:-2080}x1340x24" env WINIT_X11_SCALE_FACTOR=1.5 \
        "${CARGO_TARGET_DIR:-target}/release/quadtree-app" --size "${size:-1280x880}" --screenshot "$picture" --view "$@"
    convert "$picture" -alpha off -strip "$picture"
}

mkdir -p assets/screenshots
shoot blocks
screen=4200 shoot zones --theme light
shoot cells
shoot metrics --theme light
shoot timings --sample floodplain
size=1280x720 shoot watch --sample floodplain
shoot change
screen=4200 shoot years --theme light
screen=4200 shoot importance
shoot points --theme light
shoot mesh --theme light

scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT

draw() {
    local name=$1 title=$2 quadtree=${CARGO_TARGET_DIR:-target}/release/quadtree
    "$quadtree" "${@:3}" assets/samples/land-use-2020.tif -o "$scratch/$name.tif"
    "$quadtree" render "$scratch/$name.tif" --size 512 --title "$title" -o "assets/figures/$name.png"
}

draw density "Forest within 500 m" moving-window --only pland --class 6 --radius 500m
draw pattern "MSPA of the forest" mspa --select 6 --edge-width 3
draw importance "What PC loses without each patch" connectivity --select 6 --distance 500m --burn dpc
"${CARGO_TARGET_DIR:-target}/release/quadtree" render 'assets/samples/valley-*.tif' --each --zones assets/samples/districts.geojson \
    --width 170 --dpi 170 --title "Land use in a synthetic valley" -o assets/figures/valley.png
