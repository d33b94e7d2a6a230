"""Errors, warnings, threads and signals."""

import multiprocessing
import os
import signal
import subprocess
import sys
import threading

import numpy as np
import pytest
import quadtree_maps as qm

LAND = "land-use-2020.tif"


def test_a_missing_file_is_pythons_own_error(samples):
    with pytest.raises(FileNotFoundError) as caught:
        qm.open("nowhere.tif")
    assert caught.value.filename == str(samples / "nowhere.tif")
    with pytest.raises(FileNotFoundError):
        qm.open(LAND).save("nowhere/out.tif")


@pytest.mark.parametrize(
    ("work", "kind", "words"),
    [
        (lambda: qm.open("wells.csv"), ValueError, "wells.csv"),
        (lambda: qm.open(LAND, selekt=1), TypeError, "selekt"),
        (lambda: qm.open(LAND, select="forest"), ValueError, "select: 'forest'"),
        (lambda: qm.open(LAND, select=[]), ValueError, "select: it is empty"),
        (lambda: qm.open(LAND, where="a=b"), ValueError, "clip="),
        (lambda: qm.open(LAND).patches(2), ValueError, "connectivity: '2' is not one of 4, 8"),
        (lambda: qm.open(LAND).zonal(), ValueError, "grid="),
        (lambda: qm.open(LAND).zonal("wells.csv"), ValueError, "give radius="),
        (lambda: qm.open(LAND).zonal(7), TypeError, "int"),
        (lambda: qm.open(LAND).window(0, 0, 0, 5), ValueError, "rect"),
        (lambda: qm.open(LAND).sieve(-1), ValueError, "min_area"),
        (lambda: qm.open(LAND).select(None), TypeError, "classes"),
        (lambda: qm.open(LAND) | np.ones((2, 2)), TypeError, "a Map or a path"),
        (lambda: qm.open(LAND).zonal(qm.open(LAND).summary()), TypeError, "DataFrame"),
        (lambda: qm.Map(LAND), TypeError, "open"),
        (lambda: qm.Map([[0.5]]), ValueError, "breaks= or threshold="),
        (lambda: qm.Map([[2**40]]), ValueError, "no class"),
        (lambda: qm.Map([[1j]]), TypeError, "complex"),
        (lambda: qm.Map(np.zeros((2, 2, 3))), ValueError, "2 dimensions"),
        (lambda: qm.Map(np.zeros((0, 2))), ValueError, "one pixel"),
        (lambda: qm.Map([[1]], crs=4326), ValueError, "transform="),
        (lambda: qm.Map([[1]], transform=[0] * 6), ValueError, "transform"),
        (lambda: qm.Map([[1]]).metrics(), ValueError, "give pixel_size="),
        (lambda: qm.Map([[1]]).window(0, 0, 10**8, 10**8).label(), MemoryError, None),
    ],
)
def test_bad_input_is_explained_in_keywords(samples, work, kind, words):
    with pytest.raises(kind, match=words) as caught:
        work()
    assert "--" not in str(caught.value)


def test_a_warning_points_at_the_callers_line():
    far_north = qm.Map([[1]], crs=3395, transform=(10, 0, 0, 0, -10, 9e6))
    with pytest.warns(qm.QuadtreeWarning, match="planar=True") as caught:
        far_north.patches()
    assert [own.filename for own in caught] == [__file__]


@pytest.fixture
def ctrl_c():
    """A shell starts a background job with SIGINT ignored."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def test_ctrl_c_from_another_thread_stops_the_work(ctrl_c):
    # It would outlast the limit on a test's time, and the timer's thread needs the GIL.
    noise = qm.Map(np.random.default_rng(0).integers(0, 4, (512, 512)), select=1)
    endless = noise.window(0, 0, 10**6, 10**8).complement()
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        endless.summary()
    assert noise.summary().patches.sum() > 0


def count_patches(array):
    return int(qm.label(array).max())


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_fork_and_any_number_of_threads_give_the_same(synthetic):
    array = synthetic((600, 600), 5)
    right = count_patches(array)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(count_patches, [array]).get(60) == right
    for count in (1, 3, None):
        qm.set_threads(count)
        assert count_patches(array) == right


def test_the_command_has_its_exit_statuses(command):
    assert command(f"label {LAND}").stdout.startswith("527 patches")
    assert [command(own).returncode for own in ("label nowhere.tif", "label --what")] == [1, 2]


def test_the_extras_are_loaded_only_when_they_are_used():
    script = """
import sys, quadtree_maps._command
assert "numpy" not in sys.modules
sys.modules.update(dict.fromkeys(["xarray", "geopandas", "shapely", "dask"]))
import quadtree_maps as qm
assert len(qm.Map([[1, 2]]).patches()) == 2
"""
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
