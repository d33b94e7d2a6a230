"""Chunks against one machine."""

import http.server
import os
import pathlib
import threading

import dask
import dask.array
import geopandas
import numpy as np
import pytest
import quadtree_maps as qm
import quadtree_maps.dask as qd
import rioxarray
from distributed import Client, LocalCluster, WorkerPlugin
from pandas.testing import assert_frame_equal

DEGREES = {"crs": 4326, "transform": (0.01, 0, 10, 0, -0.01, 60)}
A, B, ZONES = "land-use-2000.tif", "land-use-2020.tif", "districts.geojson"


def in_order(patches):
    return patches.compute().sort_values("id", ignore_index=True)


@pytest.fixture
def tiles(samples, synthetic):
    """A mosaic with a gap, whose files are off the grid of chunks."""
    whole = qm.Map(synthetic((1100, 1400), 23), nodata=0, names={1: "Water"}, **DEGREES)
    (samples / "tiles").mkdir()
    for x, y in [(0, 0), (700, 0), (700, 550)]:
        whole.window(x, y, 700, 550).save(f"tiles/{x}_{y}.tif")
    return "tiles/*.tif"


@pytest.mark.parametrize("connectivity", [4, 8])
@pytest.mark.parametrize("chunk", [200, 512, 9999])
def test_a_mosaic_gives_the_rows_of_one_machine(tiles, connectivity, chunk):
    one = qm.open(tiles)
    assert_frame_equal(
        in_order(qd.patches(tiles, connectivity, chunk=chunk)),
        one.patches(connectivity),
        check_exact=True,
    )
    assert_frame_equal(
        qd.summary(tiles, connectivity, chunk=chunk).compute(),
        one.summary(connectivity),
        check_exact=True,
    )


@pytest.mark.parametrize("chunks", [(7, 11), (1, 90), ((30, 0, 30), 45)])
def test_an_array_gives_the_rows_of_one_machine(synthetic, chunks):
    array = np.ma.masked_equal(synthetic((60, 90), 4), 3)
    kept = {"min_area": 3, "exclude_border": True}
    right = qm.Map(array, background=0, **DEGREES).patches(8, **kept)
    lazy = dask.array.from_array(array, chunks, asarray=False)
    assert_frame_equal(
        in_order(qd.patches(lazy, 8, background=0, **DEGREES, **kept)), right, check_exact=True
    )


def test_patches_are_a_data_frame_like_any_other(samples):
    patches, right = qd.patches(qm.open(B).sieve(5), chunk=256), qm.open(B).sieve(5).patches()
    assert len(patches) == len(right)
    assert patches.dtypes.equals(right.dtypes)
    assert (
        patches.groupby("class")
        .area.sum()
        .compute()
        .sort_index()
        .equals(right.groupby("class").area.sum())
    )
    assert patches.set_index("id").compute().index.tolist() == right.id.tolist()


@pytest.mark.parametrize(
    "how", [{"zones": ZONES, "id": "name"}, {"zones": ZONES, "exact": True}, {"grid": "4km"}]
)
def test_zonal_tables_are_those_of_one_machine(samples, how):
    right = qm.open(A, select="3-6").zonal(**how)
    assert_frame_equal(qd.zonal(A, select="3-6", chunk=256, **how).compute(), right, rtol=1e-12)
    array = rioxarray.open_rasterio(A, chunks={"x": 190, "y": 300})
    ours = qd.zonal(array, select="3-6", **how).compute()
    assert_frame_equal(ours.drop(columns="map"), right.drop(columns="map"), rtol=1e-12)


@pytest.mark.parametrize("how", [{}, {"offset": (-70, 300)}, {"zones": ZONES}])
def test_crosstabs_are_those_of_one_machine(samples, how):
    right = qm.open(A).crosstab(B, **how)
    assert_frame_equal(qd.crosstab(A, B, chunk=256, **how).compute(), right, rtol=1e-12)


def test_arrays_are_compared_whatever_their_chunks(synthetic):
    a, b = (synthetic((300, 400), 9, seed) for seed in (1, 2))
    lazy = dask.array.from_array(a, 130), dask.array.from_array(b, (300, 77))
    right = qm.Map(a, nodata=0, **DEGREES).crosstab(qm.Map(b, nodata=0, **DEGREES))
    assert_frame_equal(qd.crosstab(*lazy, nodata=0, **DEGREES).compute(), right, rtol=1e-12)


def test_trouble_shows_before_anything_is_computed(samples):
    array = dask.array.zeros((9, 9))
    with pytest.raises(FileNotFoundError):
        qd.summary("nowhere.tif")
    with pytest.raises(TypeError, match="Dask array"):
        qd.summary(np.zeros((9, 9)))
    with pytest.raises(ValueError, match="otsu"):
        qd.summary(array, threshold="otsu")
    with pytest.raises(ValueError, match="not measured in chunks"):
        qd.patches(A, shape=True)
    with pytest.raises(ValueError, match="cover"):
        qd.crosstab(array, array, offset=(1, 0))


@pytest.mark.filterwarnings("ignore:Computing mixed collections")
@pytest.mark.parametrize("chunk", [256, 512])
def test_several_answers_are_computed_together(samples, chunk):
    patches, summary = dask.compute(qd.patches(B, chunk=chunk), qd.summary(B, chunk=chunk))
    assert len(patches) == summary.patches.sum() == 527


class DieOnce(WorkerPlugin):
    """Ends the first worker that has labelled three chunks, with all that it holds."""

    def __init__(self, token):
        self.token = pathlib.Path(token)
        self.labelled = 0

    def transition(self, key, start, finish, **_):
        self.labelled += finish == "memory" and key[0].startswith("label")
        if self.labelled == 3:
            try:
                self.token.unlink()
            except FileNotFoundError:
                return
            os._exit(1)


def test_a_cluster_that_loses_a_worker_gives_the_exact_answer(samples, tiles):
    token = samples / "token"
    token.touch()
    cluster = LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    )
    with cluster, Client(cluster) as client:
        client.register_plugin(DieOnce(token))
        ours = in_order(qd.patches(tiles, 8, chunk=256))
        assert not token.exists()
        assert_frame_equal(ours, qm.open(tiles).patches(8), check_exact=True)
        zones = geopandas.read_file(ZONES)
        assert_frame_equal(qd.zonal(A, zones, chunk=256).compute(), qm.open(A).zonal(zones))
        persisted = qd.summary(dask.array.from_array(np.eye(40), 20).persist(), 8, nodata=0)
        assert persisted.compute().patches.tolist() == [1]


def test_workers_read_an_address_with_its_query(samples):
    class Guarded(http.server.SimpleHTTPRequestHandler):
        def do_GET(self):
            super().do_GET() if self.path.endswith("?sig=hush") else self.send_error(403)

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Guarded) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        address = f"http://127.0.0.1:{server.server_port}/{B}"
        found = qd.summary(f"{address}?sig=hush", chunk=256).compute(scheduler="processes")
        assert_frame_equal(found, qm.open(B).summary())
        with pytest.raises(ValueError, match=r"2020\.tif\?…\d*: the server answers 403") as caught:
            qm.open(f"{address}?sig=wrong").info()
        assert "wrong" not in str(caught.value)
        server.shutdown()


@pytest.mark.parametrize("level", ["class", "landscape"])
def test_the_metrics_that_are_sums_add_up_over_chunks(tiles, level):
    found, right = qd.metrics(tiles, level, chunk=256).compute(), qm.open(tiles).metrics(level)
    assert {"np", "ed", "pafrac", "shape_cv", "iji", "mesh"} <= set(found)
    assert_frame_equal(found, right[found.columns], rtol=1e-9)


@pytest.mark.parametrize("asked", [{"only": "enn_mn"}, {"only": "area_md"}, {"level": "patch"}])
def test_other_metrics_of_a_whole_map_are_refused_at_once(samples, asked):
    with pytest.raises(ValueError, match="add up over chunks: take zones"):
        qd.metrics(B, **asked)


@pytest.mark.parametrize("level", ["patch", "class", "landscape"])
def test_zones_have_every_metric(samples, level):
    found = qd.metrics(B, level, zones=ZONES, chunk=256).compute()
    assert_frame_equal(found, qm.open(B).metrics(level, zones=ZONES), rtol=1e-9)


@pytest.mark.parametrize("asked", [{"only": ["pland", "np", "te"]}, {"grid": 25}])
def test_a_mask_in_an_array_has_the_metrics_of_one_machine(synthetic, asked):
    mask = synthetic((60, 90), 4) == 1
    found = qd.metrics(dask.array.from_array(mask, (7, 11)), **DEGREES, **asked).compute()
    assert_frame_equal(found, qm.Map(mask, **DEGREES).metrics(**asked), rtol=1e-9)
