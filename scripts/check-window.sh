#!/usr/bin/env bash
# Opens the real window under Xvfb, and checks that it draws the map and that another view looks different.
set -euo pipefail
app=$1
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

for view in classes patches; do
    XDG_DATA_HOME=$scratch timeout 300 xvfb-run -a -s '-screen 0 1400x900x24' \
        "$app" --sample land-use-2020 --view $view --size 1280x720 --screenshot "$scratch/$view.png"
    convert "$scratch/$view.png" -gravity center -crop 200x200+0-60 +repage "$scratch/$view-canvas.png"
done

fail() { echo "window check: $1" >&2; exit 1; }
[[ $(identify -format %wx%h "$scratch/classes.png") == 1280x720 ]] || fail "the screenshot has the wrong size"
[[ $(identify -format %k "$scratch/classes-canvas.png") -ge 3 ]] || fail "the canvas is blank"
[[ $(identify -format %# "$scratch/classes-canvas.png") != $(identify -format %# "$scratch/patches-canvas.png") ]] ||
    fail "patches look the same as classes"
echo "window check: ok"
