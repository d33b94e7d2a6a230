#!/usr/bin/env bash
# Runs every test: Rust's, and then Python's on a wheel. It installs what it needs, and needs no display.
set -euo pipefail
cd "$(dirname "$0")/.."

# The tests reach only servers of their own, and no proxy could reach those.
export NO_PROXY=127.0.0.1 no_proxy=127.0.0.1

. scripts/prerequisites.sh
need_rust
cargo test --locked --workspace --exclude quadtree-py --all-features --no-run
# Once built, they take a few minutes. One that hangs must fail the run.
timeout --foreground 30m cargo test --locked --workspace --exclude quadtree-py --all-features

need_python_tools maturin 'pytest>=9' mypy pandas-stubs scikit-image rioxarray netCDF4 pyarrow
# Only a release build goes to target/wheels.
wheels="${CARGO_TARGET_DIR:-target}/debug/wheels"
rm -rf "$wheels"
maturin build --profile dev --out "$wheels"
wheel=$(echo "$wheels"/*.whl)
need_python_tools "$wheel[xarray,geopandas,dask]"
need_python_tools --force-reinstall --no-deps "$wheel"
mypy
pytest -q "$@"
