"""Times labelling a map on a web server that takes 50 ms for each request, beside GDAL reading it.

    pip install connected-components-3d opencv-python-headless rasterio .
    python scripts/over_a_slow_link.py MAP...

The timing and the binary are those of beside_pixel_tools.py. Each map is served from 127.0.0.1 as a
cloud-optimized GeoTIFF. Tuned, GDAL looks for no files beside it, and uses every core.
"""

import itertools
import multiprocessing
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import rasterio
import rasterio.shutil
from beside_pixel_tools import QUADTREE, milliseconds

LATENCY = 0.05
AT_ITS_BEST = {"GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR", "GDAL_NUM_THREADS": "ALL_CPUS"}


def server_of(whole: bytes) -> ThreadingHTTPServer:
    """It gives these bytes under any name of digits, and has no other file."""

    class Handler(BaseHTTPRequestHandler):
        protocol_version = "HTTP/1.1"
        disable_nagle_algorithm = True

        def do_GET(self) -> None:
            time.sleep(LATENCY)
            if not re.fullmatch(r"/[\d-]+\.tif", self.path):
                return self.send_error(404)
            wanted = re.fullmatch(r"bytes=(\d+)-(\d+)", self.headers.get("Range", ""))
            first, last = map(int, wanted.groups()) if wanted else (0, len(whole))
            body = whole[first : last + 1]
            self.send_response(206 if wanted else 200)
            self.send_header("Accept-Ranges", "bytes")
            self.send_header("Content-Length", str(len(body)))
            if wanted:
                self.send_header(
                    "Content-Range", f"bytes {first}-{first + len(body) - 1}/{len(whole)}"
                )
            self.end_headers()
            if self.command == "GET":
                self.wfile.write(body)

        do_HEAD = do_GET

        def log_message(self, *_: object) -> None:
            pass

    return ThreadingHTTPServer(("127.0.0.1", 0), Handler)


def timed(work: Callable[[str], object], port: int) -> float:
    """Each run has a name of its own, since GDAL remembers what it has fetched."""
    runs = itertools.count()
    return milliseconds(lambda: work(f"http://127.0.0.1:{port}/{id(work)}-{next(runs)}.tif"))


def main() -> None:
    os.environ["NO_PROXY"] = os.environ["no_proxy"] = "127.0.0.1"

    def by_default(address: str) -> None:
        with rasterio.open(f"/vsicurl/{address}") as file:
            file.read(1)

    def at_its_best(address: str) -> None:
        with rasterio.Env(**AT_ITS_BEST):
            by_default(address)

    def label(address: str) -> None:
        subprocess.run([QUADTREE, "label", address], check=True, capture_output=True)

    print("| Map | MB | GDAL's ms | Tuned | Our ms |\n| --- | --- | --- | --- | --- |")
    for path in map(Path, sys.argv[1:]):
        with tempfile.TemporaryDirectory() as folder:
            copy = Path(folder, "map.tif")
            rasterio.shutil.copy(path, copy, "COG", compress="deflate", resampling="nearest")
            whole = copy.read_bytes()
        server = server_of(whole)
        process = multiprocessing.get_context("fork").Process(target=server.serve_forever)
        process.start()
        times = (timed(work, server.server_port) for work in (by_default, at_its_best, label))
        print(
            f"| {path.stem} | {len(whole) / 1e6:.1f} |",
            " | ".join(f"{own:,.0f}" for own in times),
            "|",
        )
        process.terminate()


if __name__ == "__main__":
    main()
