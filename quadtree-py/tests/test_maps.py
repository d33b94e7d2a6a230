"""Python against the command."""

import inspect
import pickle
from pathlib import Path

import geopandas
import numpy as np
import pandas as pd
import pytest
import quadtree_maps as qm
import quadtree_maps.dask as qd
from numpy.testing import assert_allclose, assert_array_equal
from pandas.testing import assert_frame_equal

A, B, ZONES = "land-use-2000.tif", "land-use-2020.tif", "districts.geojson"

TABLES = {
    f"label {A} --connectivity 8 --min-area 1ha --exclude-border --shape": lambda: qm.open(
        A
    ).patches(8, min_area="1ha", exclude_border=True, shape=True),
    "label cells-labels.tif --background 0 --objects --values cells-image.tif": lambda: qm.open(
        "cells-labels.tif", background=0
    ).patches(objects=True, values=Path("cells-image.tif")),
    f"metrics {A} --select 3-6 --clip {ZONES}": lambda: qm.open(
        A, select=range(3, 7), clip=ZONES
    ).metrics(),
    f"metrics {A} --level landscape --only np,ed --grid 200": lambda: qm.open(A).metrics(
        "landscape", only=["np", "ed"], grid=200
    ),
    f"zonal {A} --zones {ZONES} --id name --exact": lambda: qm.open(A).zonal(
        geopandas.read_file(ZONES).set_index("name"), id="name", exact=True
    ),
    f"zonal {A} --zones wells.csv --radius 5,90m --wide": lambda: qm.open(A).zonal(
        "wells.csv", radius=[5, "90m"], wide=True
    ),
    f"zonal {A} {B} --zones {ZONES} --class 6 --metrics np": lambda: qm.open(A).profile(
        6, ZONES, later=qm.open(B), metrics="np"
    ),
    f"crosstab {A} {B} --offset 3,-5": lambda: qm.open(A).crosstab(B, offset=(3, -5)),
    f"crosstab {A} {B} --by-class": lambda: qm.open(A).crosstab(B, by_class=True),
    f"crosstab {A} {B} --zones {ZONES}": lambda: qm.open(A).crosstab(qm.open(B), zones=ZONES),
    f"medial-axis {A} --select 6": lambda: qm.open(A).select(6).block_distances(medial_axis=True),
    "chain-codes paper-figure.tif": lambda: qm.open("paper-figure.tif").chain_codes(),
}

MAPS = {
    f"sieve {A} --min-area 20 --fill --connectivity 8": lambda a: a.sieve(
        20, fill=True, connectivity=8
    ),
    f"buffer {A} --select 6 --radius 90m --square": lambda a: a.select("6").buffer(
        "90m", square=True
    ),
    f"distance {A} --background 1,2": lambda a: a.without([1, 2]).distance(),
    f"window {A} --rect -5,9,300,40": lambda a: a.window(-5, 9, 300, 40),
    f"shift {A} --offset 7,-3": lambda a: a.shift(7, -3),
    f"normalize {A} --select 6": lambda a: a.select(6).normalize().map,
    f"export {A} --reclass 1-3=9,4=empty --invert": lambda a: ~a.reclass({"1-3": 9, 4: None}),
    f"export {A} --clip {ZONES}": lambda a: a.clip(geopandas.read_file(ZONES)),
    f"overlay xor {A} {B} --select 6": lambda a: a.select(6) ^ qm.open(B, select=6),
    f"overlay difference {A} {B} --offset 9,9": lambda a: a.difference(B, offset=(9, 9)),
    f"lost-and-gained {A} {B} --select 6": lambda a: a.select(6).lost_and_gained(
        qm.open(B, select=6)
    ),
    f"crosstab {A} {B}": lambda a: a.changes(B),
}


@pytest.mark.filterwarnings("ignore::quadtree_maps.QuadtreeWarning")
@pytest.mark.parametrize("arguments", TABLES)
def test_a_table_is_the_commands(command_table, arguments):
    ours, right = TABLES[arguments](), command_table(arguments)
    assert list(ours.columns) == list(right.columns)
    assert len(ours) == len(right) > 0
    for name, column in ours.items():
        if column.dtype == "string":
            assert column.dropna().tolist() == right[name].dropna().tolist()
        else:
            assert_allclose(column.astype(float), right[name], rtol=1e-8, atol=1e-2, err_msg=name)


@pytest.mark.filterwarnings("ignore:.*looks like a photograph or a measurement")
@pytest.mark.parametrize("arguments", MAPS)
def test_a_map_is_the_commands(command, arguments):
    assert command(f"{arguments} -o right.tif").returncode == 0
    right, ours = qm.open("right.tif"), MAPS[arguments](qm.open(A))
    ours.save("ours.tif")
    for own in (qm.open("ours.tif"), ours.load(), pickle.loads(pickle.dumps(ours))):
        assert own.transform == right.transform
        assert own.to_numpy().tolist() == right.to_numpy().tolist()


def test_polygons_and_ids_belong_to_the_rows(samples):
    land = qm.open(A)
    shapes = land.patches(8, geometry=True, min_area=2)
    assert_frame_equal(pd.DataFrame(shapes.drop(columns="geometry")), land.patches(8, min_area=2))
    assert shapes.crs.to_epsg() == 32728
    assert shapes.is_valid.all()
    assert set(shapes.geom_type) == {"Polygon", "MultiPolygon"}
    assert_allclose(shapes.geometry.area, shapes.area_m2)
    assert_allclose(shapes.centroid.x, shapes.centre_x)
    assert_array_equal(np.bincount(land.label(8, min_area=2).ravel())[shapes.id], shapes["area"])
    assert len(land.patches(geometry=True, min_area=10**9)) == 0
    assert qm.Map([[5, 3, 5]]).label(objects=True).tolist() == [[1, 2, 1]]


def test_files_of_patches_come_with_their_summary(samples):
    assert_frame_equal(qm.open(B).save_patches("a.csv", "a.gpkg"), qm.open(B).summary())
    assert len(geopandas.read_file("a.gpkg")) == len(pd.read_csv("a.csv")) == 527


def test_the_other_answers():
    ring = qm.Map(np.ones((4, 4), bool), pixel_size="1m")
    assert ring.cores().measure().area == 4
    ring = ring.paint((1, 1, 1, 1), None)
    assert ring.measure() == qm.Measures(area=15, perimeter=20, euler_number=0)
    assert (ring.info().leaves, ring.info().classes.area_m2.tolist()) == (7, [15])
    assert ring.assign(pixel_size="2m").summary().area_m2.tolist() == [60]
    assert len(ring.compare_builders(["naive", "fast"], repeat=1)) == 2


def test_a_map_goes_on_the_grid_of_another(samples):
    land = qm.open(A)
    a, b, c, d, e, f = land.transform
    coarse = qm.Map(np.zeros((9, 9)), crs=land.crs, transform=(3 * a, b, c, d, 3 * e, f))
    assert land.like(coarse).to_numpy().tolist() == land.to_numpy()[1:27:3, 1:27:3].tolist()


def test_a_map_outlives_the_current_folder_and_a_loaded_one_its_file(samples, monkeypatch):
    land = qm.open(B, clip=ZONES)
    monkeypatch.chdir(samples.parent)
    loaded, right = land.load(), land.summary()
    (samples / B).unlink()
    assert_frame_equal(loaded.summary(), right)


def test_a_map_shows_itself(samples):
    assert qm.open(A)._repr_png_().startswith(b"\x89PNG")
    assert repr(qm.open(A)).startswith("<Map of 512 x 512 pixels in ")
    assert qm.Map([[1]]).window(0, 0, 10**5, 10**5)._repr_png_() is None


def test_all_that_is_public_has_a_docstring():
    things = [getattr(home, name) for home in (qm, qd) for name in home.__all__ if name[0] != "_"]
    for kind in (qm.Map, qm.PointTree, qm.PolygonTree):
        things += [own for name, own in vars(kind).items() if name[0] != "_"]
    assert [thing for thing in things if not inspect.getdoc(thing)] == []


def test_maps_of_one_name_keep_their_own_columns(samples):
    before, after = (qm.Map([[1, own]], pixel_size="1m") for own in (1, 0))
    table = before.profile(1, grid=2, later=after)
    assert table[["map_1_area_m2", "map_2_area_m2"]].to_numpy().tolist() == [[2, 1]]
    for year, name in [("2000", A), ("2020", B)]:
        (samples / year).mkdir()
        (samples / name).rename(samples / year / "lc.tif")
    assert "2020/lc_area_m2" in qm.open("2000/lc.tif").profile(6, ZONES, later="2020/lc.tif")


def test_connectivity_is_the_commands_and_its_polygons_carry_it(command_table):
    right = command_table(
        "connectivity land-use-2020.tif --select 6 --distance 300m --min-area 1ha"
    )
    forest = qm.open("land-use-2020.tif", select=6)
    found = forest.connectivity("300m", min_area="1ha", output="patches.gpkg")
    pd.testing.assert_frame_equal(found.rows, right, check_dtype=False)
    assert list(found.rows.id) == list(forest.patches(8, min_area="1ha").id)
    assert found.pc == pytest.approx((found.eca_m2 / (512 * 30) ** 2) ** 2)
    polygons = geopandas.read_file("patches.gpkg").sort_values("id")
    assert list(polygons.dpc) == pytest.approx(list(right.dpc))
    assert list(polygons.area) == pytest.approx(list(right.area_m2))


def test_prox_needs_a_search_radius(samples):
    land = qm.open("land-use-2020.tif")
    assert "connect" in land.metrics(search_radius="200m") and "connect" not in land.metrics()
    right = land.metrics("patch", only="prox", search_radius="200m").prox
    assert list(land.patches(8, metrics="prox", search_radius="200m").prox) == list(right)
    with pytest.raises(ValueError, match="search_radius="):
        land.metrics(only="connect")
