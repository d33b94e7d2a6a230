"""Background and no data, several maps, and real numbers, in Python and in the command."""

import json
from pathlib import Path

import dask.array
import numpy as np
import pandas as pd
import pytest
import quadtree_maps as qm
import quadtree_maps.dask as qd
import rasterio
import tifffile
from rasterio import Affine
from skimage import measure

PLACE = {"crs": "EPSG:32633", "transform": Affine(10, 0, 500_000, 0, -10, 5_000_000)}
ZONES = "districts.geojson"


def save(path, bands, **more):
    bands = np.array(bands, ndmin=3)
    count, height, width = bands.shape
    with rasterio.open(
        path, "w", "GTiff", width, height, count, dtype=bands.dtype, **PLACE | more
    ) as file:
        file.write(bands)
    return path


@pytest.fixture
def dates(samples, synthetic):
    """Three years of classes 1 to 3, with clouds as 0."""
    arrays = [synthetic((300, 520), side, side) for side in (7, 11, 13)]
    paths = [save(f"cover-{2000 + 5 * n}.tif", own, nodata=0) for n, own in enumerate(arrays)]
    return arrays, paths


def test_change_counts_only_what_both_dates_saw(dates):
    arrays, paths = dates
    found = qm.open(paths[0]).change(paths[1:])
    assert len(found.rows) == 6
    for row in found.rows.to_dict("records"):
        a, b = (arrays[paths.index(row[end] + ".tif")] for end in ("from", "to"))
        was, now = (a == row["class"]) & (b > 0), (b == row["class"]) & (a > 0)
        hidden = (a == row["class"]) & (b == 0) | (b == row["class"]) & (a == 0)
        right = [own.sum() for own in (was, now, was & ~now, now & ~was, hidden)]
        assert [row[name] for name in ("before", "after", "lost", "gained", "unobserved")] == right
        assert row["lost_m2"] == pytest.approx(100 * row["lost"])
        assert row["loss_intensity"] == pytest.approx(100 * row["lost"] / row["before"] / 5)


def test_a_selection_changes_as_its_class_does(dates):
    _, paths = dates
    whole = qm.open(paths[0]).change(paths[1:], 2)
    selected = qm.open(paths[0]).select(2).change(paths[1:], 1)
    columns = ["before", "after", "lost", "gained", "unobserved"]
    assert whole.rows[columns].equals(selected.rows[columns])
    assert whole.trajectories.equals(selected.trajectories)


def test_a_selection_has_its_class_s_share_and_edges(dates):
    land = qm.open(dates[1][0])
    names = ["pland", "ed", "np", "lpi", "mesh"]
    right = land.metrics(only=names).set_index("class").loc[2, names]
    assert list(land.select(2).metrics(only=names).loc[0, names]) == pytest.approx(list(right))


@pytest.mark.parametrize("grid", [None, 999])
def test_a_cloud_is_no_loss_in_a_crosstab(dates, grid):
    (a, b, _), paths = dates
    first, second = (qm.open(path, select=2) for path in paths[:2])
    cells = first.crosstab(second, grid=grid)
    assert list(cells.area[cells.b.isna()]) == [((a == 2) & (b != 2) & (b > 0)).sum()]
    chunked = qd.crosstab(first, second, grid=grid, chunk=256).compute()
    assert list(chunked.area) == list(cells.area)


def test_a_mask_keeps_its_clouds(dates):
    (a, *_), paths = dates
    mask = qm.open(paths[0], select=2)
    assert qm.Series([mask]).zonal_stats(grid=999)["mean"][0] == pytest.approx(
        (a[a > 0] == 2).mean()
    )
    cores = mask.cores().info().classes
    assert cores.share[0] == pytest.approx(cores.area[0] / (a > 0).sum())


def test_the_bands_of_one_file_are_dates(dates, command):
    arrays, paths = dates
    save("stack.tif", arrays, nodata=0, photometric="MINISBLACK")
    apart = json.loads(command(f"change {' '.join(paths)} --json").stdout)
    stacked = json.loads(command("change stack.tif --each --years 2000,2005,2010 --json").stdout)
    assert [row["from"] for row in stacked["rows"]] == ["stack_1"] * 3 + ["stack_2"] * 3
    for name in ("lost", "gain_intensity"):
        assert [row[name] for row in stacked["rows"]] == [row[name] for row in apart["rows"]]


@pytest.mark.parametrize("value", [None, 2])
@pytest.mark.parametrize("select", [None, 2])
def test_dask_finds_the_same_change(dates, value, select):
    series = qm.open_each(dates[1], select=select)
    value = value and (1 if select else value)
    right = series.change(value, grid=200)
    found = qd.change(series, value, grid=200, chunk=256).compute()
    pd.testing.assert_frame_equal(found.rows, right.rows)
    pd.testing.assert_frame_equal(found.transitions, right.transitions)
    assert value is None or found.trajectories.equals(right.trajectories)


@pytest.fixture
def plate(samples, synthetic):
    """Twelve masks with their images of two channels."""
    for folder in ("masks", "images"):
        Path(folder).mkdir()
    masks = [synthetic((40, 50), 6, seed) // 3 for seed in range(12)]
    images = np.random.default_rng(0).integers(0, 999, (12, 2, 40, 50), "uint16")
    for n, (mask, image) in enumerate(zip(masks, images, strict=True), 1):
        tifffile.imwrite(f"masks/well{n}_mask.tif", mask)
        tifffile.imwrite(f"images/well{n}.tif", image, imagej=True)
    return masks, images


def test_each_mask_is_measured_on_its_own_image(plate):
    table = qm.open_each("masks", background=0).patches(values="images")
    assert list(table["map"].unique()) == [f"well{n}_mask" for n in range(1, 13)]
    for (_, rows), mask, image in zip(table.groupby("map", sort=False), *plate, strict=True):
        right = measure.regionprops(measure.label(mask, connectivity=1), image[1])
        assert list(rows.value2_mean) == pytest.approx([own.intensity_mean for own in right])


def test_a_mask_with_no_image_is_refused(plate, command):
    Path("images/well7.tif").unlink()
    done = command("label masks --each --background 0 --values images -o cells.csv")
    assert done.returncode == 1 and "well7_mask" in done.stderr
    assert not Path("cells.csv").exists()


def test_names_whose_numbers_cross_are_refused(samples):
    for name in ("m_day1_well2", "m_day2_well1", "i_well2_day1", "i_well1_day2"):
        tifffile.imwrite(f"{name}.tif", np.ones((2, 2), "uint8"))
    with pytest.raises(ValueError, match="its numbers are others"):
        qm.open_each("m_*.tif").patches(values="i_*.tif")


@pytest.mark.parametrize(
    "arguments",
    [
        "label masks/well1_mask.tif --values images/well1.tif -o images/well1.tif",
        "coarsen images/well1.tif images/well11.tif --band 1 --factor 2 -o images/{map}1.tif",
        "accuracy land-use-2020.tif --points wells.csv --field name -o wells.csv",
    ],
)
def test_another_input_is_not_written_over(plate, command, arguments):
    done = command(arguments)
    assert done.returncode == 1 and "it is being read" in done.stderr


def test_one_bad_file_loses_no_other(plate, command):
    Path("masks/well7_mask.tif").write_bytes(b"II*\0broken")
    done = command("label masks --each --background 0 -o cells.csv -o {map}_ids.tif")
    assert done.returncode == 1 and "well7_mask" in done.stderr
    assert pd.read_csv("cells.csv")["map"].nunique() == len(list(Path().glob("*_ids.tif"))) == 11


def test_numbers_are_scaled_and_go_on_the_maps_grid(samples):
    fine = np.arange(64, dtype="int16").reshape(8, 8)
    save("fine.tif", fine, transform=Affine(10 / 3, 0, 500_000, 0, -10 / 3, 5_000_000))
    with rasterio.open("fine.tif", "r+") as file:
        file.scales, file.offsets = [0.5], [-10]
    with pytest.warns(qm.QuadtreeWarning):
        table = qm.Map(np.array([[1, 2], [3, 4]]), **PLACE).patches(values="fine.tif")
    assert list(table.value_mean) == list(fine[1:5:3, 1:5:3].ravel() * 0.5 - 10)


def test_images_with_no_place_must_be_of_one_size():
    with pytest.raises(ValueError, match="16"):
        qm.Map(np.ones((8, 8), int)).patches(values=np.ones((16, 16)))


@pytest.mark.filterwarnings("ignore:.*was resampled")
def test_a_data_array_of_values_goes_by_its_coordinates(samples):
    heights = qm.open_raster("topography.tif").to_xarray()
    land = qm.open("land-use-2020.tif")
    right = land.patches(values="topography.tif")
    for turned in (heights[::-1], heights.T):
        pd.testing.assert_frame_equal(land.patches(values=turned), right)


def test_zonal_statistics_are_numpys(samples):
    values = np.random.default_rng(0).normal(50, 9, (300, 600))
    values[values > 60] = np.nan
    table = qm.Raster(values, **PLACE).zonal(grid=300)
    for name, reduce in [("sum", np.nansum), ("std", np.nanstd), ("max", np.nanmax)]:
        assert list(table[name]) == pytest.approx([reduce(own) for own in np.hsplit(values, 2)])
    chunked = qd.zonal_stats(dask.array.from_array(values, 200), grid=300, chunk=256, **PLACE)
    pd.testing.assert_frame_equal(chunked.compute(), table)


def test_dask_has_the_statistics_of_each_class(samples):
    options = {"by": "land-use-2020.tif", "exact": True}
    found = qd.zonal_stats("topography.tif", ZONES, chunk=256, **options).compute()
    pd.testing.assert_frame_equal(found, qm.open_raster("topography.tif").zonal(ZONES, **options))


def test_a_drawn_sample_finds_a_map_to_be_right(samples):
    land = qm.open("land-use-2020.tif")
    drawn = land.sample(draw=20, seed=3, output="points.gpkg")
    assert list(land.sample("points.gpkg").value) == list(drawn["class"])
    found = land.accuracy("points.gpkg", "class")
    assert (found.overall, found.overall_ci95) == pytest.approx((1, 0))
    assert list(found.rows.area_m2) == pytest.approx(list(land.summary().area_m2))


@pytest.mark.filterwarnings("ignore:the points' classes are taken")
def test_reference_points_may_have_the_files_classes_or_the_masks(samples):
    forest = qm.open("land-use-2020.tif", select=6)
    for drawn_from in (qm.open("land-use-2020.tif"), forest):
        drawn_from.sample(draw=20, output="points.gpkg")
        assert forest.accuracy("points.gpkg", "class").overall == pytest.approx(1)


def test_scores_are_of_the_pixels_with_data_in_both():
    found, truth = (qm.Map(np.array([own]), nodata=9) for own in ([1, 1, 2, 1], [1, 2, 2, 9]))
    scores = found.accuracy(truth=truth)
    assert scores.overall == pytest.approx(2 / 3)
    assert scores.rows[["precision", "recall"]].to_numpy().tolist() == [[0.5, 1], [1, 0.5]]


def test_no_match_scores_plain_zero():
    found, truth = (qm.Map(np.array([own]), background=0) for own in ([1, 0], [0, 1]))
    assert str(found.accuracy(truth=truth, objects=True).rows.panoptic_quality[0]) == "0.0"


def test_real_numbers_are_written_as_floats_with_their_place(samples, command):
    save("mask.tif", np.array([[0, 1, 1], [1, 1, 1]], "uint8"))
    assert command("distance mask.tif --background 0 --euclidean -o far.tif").returncode == 0
    with rasterio.open("far.tif") as file:
        assert (file.dtypes, file.descriptions) == (("float32",), ("distance_m",))
        assert file.transform == PLACE["transform"] and np.isnan(file.nodata)
        right = 10 * np.sqrt([[np.nan, 1, 4], [1, 2, 5]])
        assert file.read(1) == pytest.approx(right, nan_ok=True)
