#!/usr/bin/env bash
# Builds a Debian package of both programs, and prints its path. Set DEB_MAINTAINER to put your name in it.
set -euo pipefail
cd "$(dirname "$0")/.."
. scripts/prerequisites.sh
need_packages build-essential pkg-config dpkg-dev >&2
need_rust
cargo build --locked --release

target=$(realpath "${CARGO_TARGET_DIR:-target}")
quadtree=$target/release/quadtree
version=$("$quadtree" --version | cut -d' ' -f2)
architecture=$(dpkg --print-architecture)
maintainer=${DEB_MAINTAINER:-Quadtree developers <quadtree@example.invalid>}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
root=$scratch/debian/quadtree
umask 022

put() { install -Dm644 /dev/stdin "$root/$1"; }
install -Ds -t "$root/usr/bin" "$quadtree" "$quadtree-app"
put usr/share/applications/quadtree.desktop <assets/quadtree.desktop
put usr/share/icons/hicolor/scalable/apps/quadtree.svg <assets/quadtree.svg
"$quadtree" generate man | gzip -9n | put usr/share/man/man1/quadtree.1.gz
"$quadtree" generate bash | put usr/share/bash-completion/completions/quadtree
"$quadtree" generate zsh | put usr/share/zsh/vendor-completions/_quadtree
"$quadtree" generate fish | put usr/share/fish/vendor_completions.d/quadtree.fish
put usr/share/doc/quadtree/copyright <LICENSE-MIT
printf 'quadtree (%s) unstable; urgency=low\n\n  * Built from source.\n\n -- %s  %s\n' "$version" "$maintainer" "$(date -R)" |
    gzip -9n | put usr/share/doc/quadtree/changelog.gz
cp -r --no-preserve=mode README.md docs assets "$root/usr/share/doc/quadtree"

# The window's libraries are loaded at run time, so they are only recommended: the command runs without them.
mkdir "$root/DEBIAN"
touch "$scratch/debian/control"
linked=$(cd "$scratch" && dpkg-shlibdeps -O "$root"/usr/bin/*)
put DEBIAN/control <<CONTROL
Package: quadtree
Version: $version
Architecture: $architecture
Maintainer: $maintainer
Installed-Size: $(du -sk "$root/usr" | cut -f1)
Depends: ${linked#shlibs:Depends=}
Recommends: libegl1, libgl1, libx11-xcb1, libxcursor1, libxi6, libxkbcommon-x11-0
Section: science
Priority: optional
Description: count, measure and compare the patches of maps of any size
 A desktop app and a command that store land-cover maps, masks and segmentation
 images as region quadtrees, so that work follows blocks and not pixels.
CONTROL

package=$target/quadtree_${version}_$architecture.deb
dpkg-deb --root-owner-group --build "$root" "$package" >&2
echo "$package"
