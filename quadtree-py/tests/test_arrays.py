import pickle
import tracemalloc

import numpy as np
import pytest
import quadtree_maps as qm
import rioxarray
import xarray
from numpy.testing import assert_array_equal
from pandas.testing import assert_frame_equal
from skimage import filters, measure

VIEWS = {
    "plain": lambda a: a,
    "window": lambda a: a[3:-5, 7:-2],
    "transposed": np.transpose,
    "reversed": lambda a: a[::-1, ::-2],
    "repeated": lambda a: np.broadcast_to(a[0], a.shape),
    "column": lambda a: a[:, 5:6],
    "row": lambda a: a[5:6],
}


@pytest.mark.parametrize("dtype", ["?", "u1", "i1", ">u2", "i2", "u4", ">i8", "u8", "f2", "f8"])
@pytest.mark.parametrize("view", VIEWS.values(), ids=VIEWS)
@pytest.mark.parametrize("connectivity", [4, 8])
def test_ids_equal_scikit_images(synthetic, dtype, view, connectivity):
    array = view(synthetic((270, 300), 7).astype(dtype))
    right = measure.label(array.astype(int), connectivity=connectivity // 4)
    assert_array_equal(qm.label(array, connectivity), right)


def test_any_value_or_none_is_the_background():
    assert qm.label([[0, 2, 0]], background=2).tolist() == [[1, 0, 2]]
    assert qm.label([[0, 2, 0]], background=None).tolist() == [[1, 2, 3]]
    assert qm.label(np.zeros((0, 3))).shape == (0, 3)


def test_a_window_of_an_array_is_not_copied():
    array = np.zeros((2000, 2000), "u2")
    qm.Map(array[:1])
    tracemalloc.start()
    qm.Map(array[10:, 10:])
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < array.nbytes / 20


@pytest.mark.parametrize(
    ("values", "dtype"),
    [([0, 9], "u1"), ([0, 300], "u2"), ([-1, 9], "i2"), ([0, 2**31], "u4"), ([-1, 2**31], "i8")],
)
def test_pixels_come_back_in_the_smallest_type(values, dtype):
    pixels = qm.Map(np.ma.masked_equal([[*values, 7]], 7)).to_numpy()
    assert pixels.dtype == dtype
    assert pixels.tolist() == [[*values, None]]


def test_a_masked_value_need_be_no_class(synthetic):
    classes = synthetic((600, 300), 9)
    mask = classes == 2
    mask[256:512] = True
    array = np.ma.MaskedArray(np.where(mask, 0.5, classes), mask)
    assert qm.Map(array).to_numpy().tolist() == np.ma.MaskedArray(classes, mask).tolist()
    assert_array_equal(~qm.Map(array, invert=True).to_numpy().mask, mask)


def test_false_and_nan_are_empty():
    assert qm.Map([[True, False]]).to_numpy().tolist() == [[1, None]]
    assert qm.Map([[True, False]], select=0).to_numpy().tolist() == [[None, 1]]
    assert qm.Map([[3.0, np.nan]], nodata=np.nan).to_numpy().tolist() == [[3, None]]


def test_an_array_takes_the_reading_options(samples):
    image = qm.open("cells-image.tif", breaks=range(1, 256)).to_numpy().filled()
    mask = qm.Map(image, threshold="otsu").to_numpy()
    assert_array_equal(~mask.mask, image > filters.threshold_otsu(image))
    rules = {range(1, 3): "9:Low", 3: None}
    merged = qm.Map([[1, 2, 3, 4]], reclass=rules)
    assert (merged.to_numpy().tolist(), merged.names) == ([[9, 9, None, 4]], {9: "Low"})


def test_a_pickled_array_keeps_where_it_has_data_and_how_it_is_measured():
    made = qm.Map([[1, 2, 255, 2]], nodata=255, select=1, pixel_size="2m")
    for own in (made, pickle.loads(pickle.dumps(made)), made.window(0, 0, 4, 1).load()):
        assert own.buffer(9, keep_nodata=True).to_numpy().tolist() == [[1, 1, None, 1]]
        assert own.patches().area_m2.tolist() == [4]


def test_a_data_array_keeps_its_place(samples):
    array = rioxarray.open_rasterio("land-use-2020.tif")
    right = qm.open("land-use-2020.tif").window(30, 20, 100, 50)
    for part in (array[:, 20:70, 30:130], array[0, 20:70, 30:130].T):
        assert qm.Map(part).transform == right.transform
        assert_frame_equal(qm.Map(part, names=right.names).patches(), right.patches())
    back = right.to_xarray()
    assert back.rio.crs == array.rio.crs
    assert back.rio.transform()[:6] == right.transform
    assert back.rio.nodata == array.rio.nodata
    assert_array_equal(back, array[0, 20:70, 30:130])
    assert qm.Map(array[:, ::2, ::-1]).transform == pytest.approx(
        array[:, ::2, ::-1].rio.transform(recalc=True)[:6]
    )


def test_a_rotated_grid_goes_through_xarray():
    turned = qm.Map(np.ones((4, 5)), crs=32633, transform=(8, 6, 5e5, 6, -8, 4e6))
    assert qm.Map(turned.to_xarray()).transform == turned.transform
    assert qm.Map(turned.to_xarray()[1:, 2:]).transform == turned.window(2, 1, 3, 3).transform


def test_uneven_coordinates_are_refused():
    array = xarray.DataArray([[1, 1, 1]] * 2, {"y": [0, 1], "x": [0, 1, 5]})
    with pytest.raises(ValueError, match="evenly"):
        qm.Map(array)


def test_values_in_memory_are_measured_as_by_scikit_image(synthetic):
    labels = qm.label(synthetic((300, 280), 40))
    image = np.random.default_rng(2).random((2, 300, 280), "f4")
    ours = qm.Map(labels, background=0).patches(objects=True, values=image)
    right = measure.regionprops_table(labels, image[1].astype(float), ["intensity_mean"])
    assert ours.value2_mean.tolist() == pytest.approx(right["intensity_mean"])
    gappy = xarray.DataArray([[4, 9]], attrs={"_FillValue": 9})
    for values in (gappy, np.ma.masked_equal([[4, 9]], 9)):
        assert qm.Map([[1, 1]]).patches(values=values).value_mean.tolist() == [4]
    with pytest.raises(ValueError, match="has 1 x 2 pixels"):
        qm.Map([[1, 1]]).patches(values=[[4], [9]])


def test_a_fill_value_counts_beside_nodata_but_not_in_a_mask():
    array = xarray.DataArray([[[255, 0, 1]]], attrs={"_FillValue": 255})
    assert qm.Map(array, nodata=0).to_numpy().tolist() == [[None, None, 1]]
    assert qm.label(array).tolist() == [[0, 0, 1]]
    mask = (array == 1).assign_attrs(_FillValue=1)
    assert qm.Map(mask).to_numpy().tolist() == [[None, None, 1]]


def test_longitudes_of_single_precision_are_a_grid_in_degrees():
    steps = np.arange(100) / 3600
    coordinates = {"lat": (-steps).astype("f4"), "lon": (170 + steps).astype("f4")}
    area = qm.Map(xarray.DataArray(np.ones((100, 100)), coordinates)).patches().area_m2
    assert area.tolist() == pytest.approx([100 * 100 * 30.92 * 30.72], rel=1e-3)


def test_a_flipped_grid_is_called_so():
    size = 31.52465870178789
    up = qm.Map([[1]], transform=(size, 0, 0, 0, size + 4e-14, 0))
    with pytest.raises(ValueError, match="flipped"):
        up.crosstab(qm.Map([[1]], transform=(size, 0, 0, 0, -size, 0)))


def test_numpys_numbers_and_whole_floats_will_do():
    array = np.array([[1, 2, 2, -np.inf]])
    made = qm.Map(array, nodata=-np.inf, crs=np.int64(32633), transform=(1, 0, 5e5, 0, -1, 0))
    assert made.select(np.array([1.0, 2.0])).patches(min_area=3.0)["area"].tolist() == [3]
