import pickle

import geopandas
import numpy as np
import pytest
import quadtree_maps as qm
import shapely
from numpy.testing import assert_array_equal

POINTS = np.random.default_rng(1).integers(0, 40, (500, 2)).astype(float)


@pytest.mark.parametrize("kind", ["pr", "point", "compressed"])
def test_searches_equal_a_scan(kind):
    tree = pickle.loads(pickle.dumps(qm.PointTree(POINTS, kind)))
    inside = ((POINTS >= (5, 6)) & (POINTS <= (20, 9))).all(axis=1)
    assert_array_equal(tree.in_rect(5, 6, 20, 9), np.flatnonzero(inside))
    squares = ((POINTS[:30, None] - POINTS) ** 2).sum(axis=2)
    assert_array_equal(tree.in_circle(POINTS[0], 5), np.flatnonzero(squares[0] <= 25))
    assert_array_equal(tree.nearest(POINTS[:30], 4), squares.argsort(kind="stable")[:, :4])
    assert tree.nearest(POINTS[0], 3).shape == (3,)


def test_the_globe_has_no_edge():
    tree = qm.PointTree([[-179.5, 0], [170, 0]])
    assert tree.nearest([179.5, 0], globe=True).tolist() == [0]
    assert tree.in_circle([179.5, 0], 120e3, globe=True).tolist() == [0]
    with pytest.raises(ValueError, match="longitudes"):
        tree.nearest([5e5, 4e6], globe=True)


@pytest.mark.parametrize("kind", ["cells", "pm", "edge"])
def test_points_are_located_as_by_shapely(kind):
    discs = shapely.buffer(shapely.points(POINTS[:9]), 6.1)
    shapes = [discs[0] - discs[0].buffer(-3), None, shapely.Polygon(), shapely.union_all(discs[1:])]
    covers = np.array([shapely.covers(shape, shapely.points(POINTS)) for shape in shapes])
    tree = pickle.loads(pickle.dumps(qm.PolygonTree(geopandas.GeoSeries(shapes), kind)))
    assert_array_equal(tree.locate(POINTS), np.where(covers.any(axis=0), covers.argmax(axis=0), -1))


def test_polygons_may_be_plain_arrays():
    square = np.array([[0, 0], [9, 0], [9, 9], [0, 9]])
    tree = qm.PolygonTree([[square, square / 3 + 3], square])
    assert tree.locate([[1, 1], [4, 4], [10, 4], [np.nan, 0]]).tolist() == [0, 1, -1, -1]


def test_a_mesh_fills_a_square():
    vertices, triangles = qm.mesh(POINTS[:20])
    assert {*map(tuple, POINTS[:20])} <= {*map(tuple, vertices)}
    area = shapely.area(shapely.polygons(vertices[triangles])).sum()
    assert area == pytest.approx(np.ptp(vertices, axis=0).prod())


@pytest.mark.parametrize("points", [[[0, np.nan]], [[1, 2, 3]]])
def test_bad_points_are_refused(points):
    with pytest.raises(ValueError):
        qm.PointTree(points)
