"""Moving windows and MSPA, on one machine and in chunks."""

import pickle

import dask.array
import numpy as np
import pytest
import quadtree_maps as qm
import quadtree_maps.dask as qd
import rasterio
from numpy.lib.stride_tricks import sliding_window_view
from numpy.testing import assert_allclose, assert_array_equal

DEGREES = {"crs": 4326, "transform": (0.01, 0, 10, 0, -0.01, 70)}


def test_density_is_the_share_among_the_pixels_with_data(synthetic):
    array = synthetic((90, 300), 7)
    found = pickle.loads(pickle.dumps(qm.Map(array, nodata=0).moving_window("pland", 2, size=9)))
    own, data = (
        sliding_window_view(np.pad(mask, 4), (9, 9)).sum((2, 3)) for mask in (array == 2, array > 0)
    )
    assert_allclose(
        found.to_numpy(), np.where(array > 0, 100 * own / np.maximum(data, 1), np.nan), 1e-6
    )


def test_a_list_gives_the_bands_that_the_command_writes(command):
    assert (
        command("moving-window land-use-2020.tif --only ed,np --radius 90m -o a.tif").returncode
        == 0
    )
    found = qm.open("land-use-2020.tif").moving_window(["ed", "np"], radius="90m", output="b.tif")
    with rasterio.open("a.tif") as right, rasterio.open("b.tif") as written:
        assert right.descriptions == written.descriptions == tuple(found)
        assert_array_equal(written.read(), right.read())
        assert_array_equal([own.to_numpy() for own in found.values()], right.read())


def test_a_wrong_window_is_refused_at_once(synthetic):
    with pytest.raises(ValueError, match="pland is a metric of one class: name it with value="):
        qm.Map(synthetic((9, 9), 3)).moving_window("pland", size=3)


def test_the_table_of_mspa_is_that_of_its_map(samples):
    forest = qm.open("land-use-2020.tif", select=6)
    columns = ["class", "name", "area", "patches"]
    table = forest.mspa_table(2).sort_values("class")[columns]
    assert table.to_numpy().tolist() == forest.mspa(2).summary(8)[columns].to_numpy().tolist()
    assert forest.mspa_table(totals=True).share.sum() == pytest.approx(1)


@pytest.mark.parametrize("window", [{"size": 61}, {"radius": "9km"}])
@pytest.mark.parametrize("as_array", [False, True])
def test_chunks_give_the_windows_of_one_machine(samples, synthetic, window, as_array):
    array = synthetic((400, 900), 40)
    array[:, 450:] = 0
    reading = {"nodata": 0, "select": [1, 2], **DEGREES}
    whole = qm.Map(array, **reading)
    source = dask.array.from_array(array, (130, (20, 380, 200, 300))) if as_array else whole
    keywords = {**window, **(reading if as_array else {})}
    path = qd.moving_window(
        source, ["pland", "np"], 1, output="w.vrt", chunk=256, **keywords
    ).compute()
    right = [own.to_numpy() for own in whole.moving_window(["pland", "np"], 1, **window).values()]
    with rasterio.open(path) as written:
        assert written.descriptions == ("pland", "np")
        assert (written.crs.to_epsg(), written.transform[:6]) == (4326, DEGREES["transform"])
        assert_allclose(written.read(), right, 1e-6)
    assert_allclose(qm.open_raster(path, band=2).to_numpy(), right[1])
    assert not list((samples / "w_tiles").glob("*_768.tif")) + list(
        (samples / "w_tiles").glob("*_600.tif")
    )
