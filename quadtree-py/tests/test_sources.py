"""Maps in NetCDF, ERDAS, .npy, zips and VRTs, as their own libraries write and read them."""

import zipfile
from pathlib import Path

import netCDF4
import numpy as np
import pyproj
import pytest
import quadtree_maps as qm
import rasterio
import rasterio.shutil
from rasterio.transform import Affine, from_origin
from rasterio.vrt import WarpedVRT

pytestmark = pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")

PLACE = from_origin(500_000, 5_000_000, 30, 30)


def write(path, array, crs="EPSG:32633", transform=PLACE, **options):
    Path(path).parent.mkdir(exist_ok=True)
    bands = array.reshape(-1, *array.shape[-2:])
    size = dict(zip(("count", "height", "width"), bands.shape, strict=True))
    profile = {"dtype": array.dtype, "crs": crs, "transform": transform, **size, **options}
    with rasterio.open(path, "w", **profile) as file:
        file.write(bands)
    return path


@pytest.fixture
def read(command):
    """The map as we export it, with -1 for empty, and its file."""

    def read(arguments):
        done = command(f"export {arguments} -o out.tif")
        assert done.returncode == 0, done.stderr
        with rasterio.open("out.tif") as file:
            return file.read(1, masked=True).astype("int64").filled(-1), file

    return read


@pytest.fixture
def refusal(command):
    def refusal(arguments):
        done = command(arguments)
        assert done.returncode == 1 and "panicked" not in done.stderr, done.stderr
        return done.stderr

    return refusal


def by_gdal(path):
    with rasterio.open(path) as file:
        return file.read(1, masked=True).astype("int64").filled(-1)


def assert_same_place(ours, crs, transform):
    assert ours.transform.almost_equals(transform, precision=1e-6)
    corner = transform * (0, 0)
    moved = pyproj.Transformer.from_crs(crs, ours.crs, always_xy=True).transform(*corner)
    assert moved == pytest.approx(corner, abs=0.01)


@pytest.mark.parametrize("layout", [{}, {"compressed": "yes"}, {"use_spill": "yes"}], ids=str)
@pytest.mark.parametrize(
    "kind", ["uint8", "int16", "uint16", "int32", "float32", "float64", 1, 2, 4]
)
def test_erdas_in_every_type_and_layout(read, synthetic, kind, layout):
    array = np.array([synthetic((300, 530), 40, seed) for seed in (0, 1)])
    array[:, :130, 64:200] = 0
    if isinstance(kind, int):
        array, layout = array % 2**kind, {"nbits": kind, **layout}
    else:
        array = (array * np.int64(80 if kind == "uint8" else 9000) - 7 * (kind[0] != "u")).astype(
            kind
        )
    write("a.img", array, driver="HFA", **layout)
    np.testing.assert_array_equal(read("a.img --band 2")[0], array[1])


@pytest.mark.parametrize("has_text", ["no", "yes"])
@pytest.mark.parametrize("code", [5070, 32733, 3035, 2263, 3031, 4326, 27700, 26915, 2154])
def test_erdas_is_placed_with_or_without_esris_text(read, synthetic, code, has_text):
    area = pyproj.CRS(code).area_of_use
    middle = (area.west + area.east) / 2, (area.south + area.north) / 2
    x, y = pyproj.Transformer.from_crs(4326, code, always_xy=True).transform(*middle)
    place = from_origin(x, y, 0.01, 0.02)
    options = {"disablepestring": "yes"} if has_text == "no" else {"forcetopestring": "yes"}
    write("a.img", synthetic((9, 9), 2), f"EPSG:{code}", place, driver="HFA", **options)
    Path("a.img.aux.xml").unlink(missing_ok=True)
    with rasterio.open("a.img") as theirs:
        assert_same_place(read("a.img")[1], theirs.crs, place)


def test_erdas_keeps_nodata_colours_names_and_a_turned_grid(read, command, synthetic):
    array, place = synthetic((70, 70), 5), PLACE * Affine.rotation(20)
    write("a.tif", array, transform=place, nodata=3)
    Path("legend.csv").write_text(
        "class,name,colour\n0,Sea,#0000ff\n1,Wood,#008000\n2,Town,#ff0000\n"
    )
    assert command("export a.tif --legend legend.csv -o named.tif").returncode == 0
    rasterio.shutil.copy("named.tif", "a.img", driver="HFA")
    Path("a.img.aux.xml").unlink(missing_ok=True)
    pixels, file = read("a.img")
    np.testing.assert_array_equal(pixels, by_gdal("a.tif"))
    assert_same_place(file, "EPSG:32633", place)
    assert qm.open("a.img").names == {0: "Sea", 1: "Wood", 2: "Town"}
    with rasterio.open("out.tif") as out:
        assert out.colormap(1)[1][:3] == (0, 128, 0)


def test_a_spill_file_may_be_renamed_with_its_map_but_not_lost(read, refusal, synthetic):
    array = synthetic((70, 70), 5)
    write("a.img", array, driver="HFA", use_spill="yes")
    Path("a.img").rename("b.img")
    assert "open the .img" in refusal("info a.ige")
    Path("a.ige").rename("b.ige")
    np.testing.assert_array_equal(read("b.img")[0], array)
    Path("b.ige").write_bytes(Path("b.ige").read_bytes()[:-100])
    assert "b.ige: the file is cut short" in refusal("info b.img")
    Path("b.ige").unlink()
    assert "a.ige, which is not beside it" in refusal("info b.img")


@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize("kind", ["?", "u1", ">i2", "<u4", ">i8", "<f2", ">f4", "<f8"])
def test_npy_in_every_type_and_order(read, synthetic, kind, order):
    stack = np.array([synthetic((300, 4200), 9, seed) for seed in range(2)]).astype(kind)
    for array, flags in [
        (stack[1], ""),
        (stack, "--band 2"),
        (stack[None], "--band 2"),
        (np.moveaxis(stack, 0, 2), "--band 2"),
    ]:
        np.save("a.npy", np.asarray(array, order=order))
        np.testing.assert_array_equal(read(f"a.npy {flags}")[0], stack[1])


def test_npy_is_never_unpickled(refusal):
    np.save("a.npy", np.array([[{}, {}]]))
    assert "pickled" in refusal("info a.npy")


def netcdf(path, array, axes, version="NETCDF4", attributes=None, **options):
    """A variable `cover`, on axes that each have their coordinates and their attributes."""
    with netCDF4.Dataset(path, "w", format=version) as file:
        for name, (values, said) in axes.items():
            file.createDimension(name, None if name == "time" else len(values))
            file.createVariable(name, "f8", name)[:] = values
            file[name].setncatts(said)
        cover = file.createVariable("cover", array.dtype, tuple(axes), **options)
        cover[:] = array
        cover.setncatts(attributes or {})
    return path


def degrees(height, width):
    return {
        "lat": (50 - 0.01 * (np.arange(height) + 0.5), {"units": "degrees_north"}),
        "lon": (10 + 0.01 * (np.arange(width) + 0.5), {"units": "degrees_east"}),
    }


@pytest.mark.parametrize("chunks", [None, (2, 45, 45), (1, 300, 270), (1, 1, 500)], ids=str)
@pytest.mark.parametrize("turn", ["as is", "south first", "east first", "by columns"])
def test_netcdf_in_any_order_and_any_chunks(read, synthetic, turn, chunks):
    years = np.array([synthetic((700, 610), 150, seed) for seed in range(2)]).astype("int16")
    years[:, :330, :300] = 2
    axes = {"time": ([0, 366], {"units": "days since 2000-01-01"}), **degrees(700, 610)}
    stored = years
    if turn == "by columns":
        stored, axes = years.swapaxes(1, 2), {name: axes[name] for name in ("time", "lon", "lat")}
    elif turn != "as is":
        name = "lat" if turn == "south first" else "lon"
        stored = np.flip(years, list(axes).index(name))
        axes[name] = (axes[name][0][::-1], axes[name][1])
    options = {"zlib": True, "chunksizes": chunks} if chunks else {}
    netcdf("a.nc", stored, axes, "NETCDF4" if chunks else "NETCDF3_64BIT_OFFSET", **options)
    pixels, file = read("a.nc --band 2")
    np.testing.assert_array_equal(pixels, years[1])
    assert_same_place(file, "EPSG:4326", from_origin(10, 50, 0.01, 0.01))
    np.testing.assert_array_equal(qm.open_raster("a.nc", band=2).to_numpy(), years[1])


def test_netcdf_has_dates_names_and_unsigned_bytes(command_table, synthetic):
    years = np.array([synthetic((8, 8), 2, seed) * 70 for seed in range(3)])
    axes = {
        "time": ([0, 360, 1800], {"units": "days since 2000-01-01", "calendar": "360_day"}),
        **degrees(8, 8),
    }
    flags = np.array([70, 140, 210], "uint8").view("int8")
    said = {"_Unsigned": "true", "flag_values": flags, "flag_meanings": "tree_cover lichens water"}
    netcdf("a.nc", years.view("int8"), axes, "NETCDF3_CLASSIC", said, fill_value=0)
    found = command_table("zonal a.nc --each --grid 8").query("name == 'water'")
    assert list(found["map"]) == ["2000-01-01", "2001-01-01", "2005-01-01"]
    assert list(found["area"]) == list((years == 210).sum(axis=(1, 2)))
    assert qm.open("a.nc", band=1).names[70] == "tree cover"


@pytest.mark.parametrize(
    "said",
    [
        {},
        {"missing_value": np.int16([3, 5])},
        {"valid_range": np.int16([2, 6])},
        {"valid_min": np.int16(1), "scale_factor": 0.5, "add_offset": 10.0},
    ],
    ids=str,
)
def test_netcdf_is_masked_and_unpacked_as_by_its_own_library(samples, said):
    netcdf("a.nc", np.int16([[-32767, 0, 1, 2], [3, 5, 6, 7]]), degrees(2, 4), attributes=said)
    with netCDF4.Dataset("a.nc") as file:
        right = file["cover"][:].astype(float).filled(np.nan)
    np.testing.assert_array_equal(qm.open_raster("a.nc").to_numpy(), right)


@pytest.mark.parametrize("unit", ["m", "km"])
@pytest.mark.parametrize("code", [5070, 32733, 3035, 3031, 6933, 2154, 3395])
def test_a_grid_mapping_without_well_known_text(read, synthetic, code, unit):
    scale = 1000 if unit == "km" else 1
    mapping = pyproj.CRS(code).to_cf()
    del mapping["crs_wkt"]
    x, y = mapping["false_easting"] + 1e5, mapping["false_northing"] - 1e5
    mapping |= {name: mapping[name] / scale for name in ("false_easting", "false_northing")}
    steps = 30 * (np.arange(4) + 0.5)
    axes = {
        "y": ((y - steps) / scale, {"units": unit}),
        "x": ((x + steps) / scale, {"units": unit}),
    }
    netcdf("a.nc", synthetic((4, 4), 1), axes, attributes={"grid_mapping": "crs"})
    with netCDF4.Dataset("a.nc", "a") as file:
        file.createVariable("crs", "i4").setncatts(mapping)
    assert_same_place(read("a.nc")[1], f"EPSG:{code}", from_origin(x, y, 30, 30))


def test_a_variable_is_chosen_by_a_flag_or_in_the_path(read, refusal, synthetic):
    netcdf("a.nc", synthetic((4, 4), 1), degrees(4, 4))
    with netCDF4.Dataset("a.nc", "a") as file:
        file.createGroup("more").createVariable("age", "u1", ("lat", "lon"))[:] = 9
    assert "cover, more/age: choose one with --variable" in refusal("info a.nc")
    assert "no variable 'height'" in refusal("info a.nc --variable height")
    for arguments in ["a.nc --variable age", "a.nc/more/age"]:
        pixels, file = read(arguments)
        assert (pixels == 9).all() and file.crs == "EPSG:4326"


def test_uneven_coordinates_place_nothing(command, synthetic):
    axes = degrees(4, 4) | {"lat": ([50, 49, 47, 46], {"units": "degrees_north"})}
    done = command(f"info {netcdf('a.nc', synthetic((4, 4), 1), axes)}")
    assert "regular grid" in done.stderr and "km²" not in done.stdout


def test_a_zip_is_read_as_its_folder(read, refusal, command, synthetic):
    array = synthetic((40, 80), 7)
    for name, column in [("west", 0), ("east", 40)]:
        place = PLACE * Affine.translation(column, 0)
        write(f"tiles/{name}.img", array[:, column:][:, :40], transform=place, use_spill="yes")
    assert command("export tiles -o whole.png").returncode == 0
    with zipfile.ZipFile("a.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for file in Path("tiles").iterdir():
            archive.write(file, f"Land cover/{file.name}")
            archive.writestr(f"__MACOSX/Land cover/._{file.name}", "litter")
        archive.write("whole.png", "preview.png")
        archive.write("whole.pgw", "preview.pgw")
    for path in ["a.zip", "a.zip/*/*.img", "a.zip/preview.png"]:
        pixels, file = read(path)
        np.testing.assert_array_equal(pixels, array)
        assert file.transform == PLACE
    assert "no such file" in refusal("info a.zip/absent.tif")


@pytest.mark.parametrize("path", ["a.img", "a.nc", "classic.nc", "a.npy", "a.zip"])
def test_a_file_that_is_cut_short_is_refused_by_name(refusal, synthetic, path):
    array = synthetic((200, 200), 1).astype("int16")
    write("a.img", array, compressed="yes")
    netcdf("a.nc", array, degrees(200, 200), zlib=True)
    netcdf("classic.nc", array, degrees(200, 200), "NETCDF3_CLASSIC")
    np.save("a.npy", array)
    with zipfile.ZipFile("a.zip", "w") as archive:
        archive.write("a.npy")
    whole = Path(path).read_bytes()
    for share in [0.001, 0.01, 0.5, 0.95]:
        Path(path).write_bytes(whole[: max(20, int(share * len(whole)))])
        assert f"{path}: the file is cut short" in refusal(f"info {path}")


def vrt(path, size, sources):
    """Each source is a file, its window, the window that it fills, and any more settings."""
    rect = '<{} xOff="{}" yOff="{}" xSize="{}" ySize="{}"/>'.format
    listed = "".join(
        f'<ComplexSource><SourceFilename relativeToVRT="1">{file}</SourceFilename><SourceBand>1</SourceBand>'
        f"{rect('SrcRect', *own)}{rect('DstRect', *filled)}{more}</ComplexSource>"
        for file, own, filled, more in sources
    )
    band = f'<VRTRasterBand dataType="Byte" band="1"><NoDataValue>99</NoDataValue>{listed}</VRTRasterBand>'
    Path(path).write_text(
        f'<VRTDataset rasterXSize="{size}" rasterYSize="{size}">{band}</VRTDataset>'
    )
    return path


@pytest.mark.parametrize(
    "filled",
    [(5, 7, 600, 400), (0, 0, 150, 100), (3.3, 9.7, 300, 200), (-20.4, 10.6, 433.7, 91.3)],
    ids=str,
)
def test_vrts_that_are_nested_resampled_and_looked_up(read, synthetic, filled):
    write("a.tif", synthetic((200, 300), 3))
    vrt("inner.vrt", 620, [("a.tif", (0, 0, 300, 200), filled, "<LUT>0:10,2:20,3:99</LUT>")])
    below = ("a.tif", (0, 0, 100, 100), (0, 0, 100, 100), "")
    vrt(
        "a.vrt",
        600,
        [below, ("inner.vrt", (0, 0, 600, 600), (0, 0, 600, 600), "<NODATA>99</NODATA>")],
    )
    right = by_gdal("a.vrt")
    np.testing.assert_array_equal(read("a.vrt")[0], right)
    np.testing.assert_array_equal(np.nan_to_num(qm.open_raster("a.vrt").to_numpy(), nan=-1), right)


def test_a_vrt_within_itself_is_refused(refusal):
    vrt("a.vrt", 9, [("./a.vrt", (0, 0, 9, 9), (0, 0, 9, 9), "")] * 20)
    assert "among its own sources" in refusal("info a.vrt")


@pytest.mark.parametrize("options", [{"nodata": 0}, {"add_alpha": True}], ids=str)
def test_a_warped_vrt(read, synthetic, options):
    write("a.tif", synthetic((300, 400), 9), nodata=options.get("nodata"))
    with (
        rasterio.open("a.tif") as file,
        WarpedVRT(file, crs="EPSG:3035", tolerance=1e-9, **options) as warped,
    ):
        rasterio.shutil.copy(warped, "a.vrt", driver="VRT")
    assert (read("a.vrt")[0] != by_gdal("a.vrt")).sum() <= 2


def test_tiles_in_two_utm_zones_make_one_map_on_a_grid(read, refusal, synthetic):
    for seed, code, longitude in [(1, 32632, 11.9), (2, 32633, 11.98)]:
        x, y = pyproj.Transformer.from_crs(4326, code, always_xy=True).transform(longitude, 48)
        write(
            f"tiles/{seed}.tif",
            synthetic((300, 300), 9, seed),
            f"EPSG:{code}",
            from_origin(x, y, 30, 30),
            nodata=0,
        )
    write(
        "grid.tif",
        np.zeros((300, 600), "uint8"),
        "EPSG:4326",
        from_origin(11.88, 48.01, 4e-4, 4e-4),
    )
    assert "--like" in refusal("info tiles")
    below, above = (read(f"tiles/{seed}.tif --like grid.tif")[0] for seed in (1, 2))
    assert ((below >= 0) & (above >= 0)).any()
    np.testing.assert_array_equal(
        read("tiles --like grid.tif")[0], np.where(above >= 0, above, below)
    )
    Path("tiles/3.tif").write_bytes(Path("tiles/1.tif").read_bytes())
    assert "covers all of" in refusal("info tiles --like grid.tif")


def test_the_homolosine_is_projs(command_table):
    igh = "+proj=igh +datum=WGS84"
    numbers = np.arange(180 * 400, dtype="uint32").reshape(180, 400)
    place = from_origin(-2.005e7, 9.005e6, 100_300, 1e5)
    write("a.tif", numbers, igh, place)
    lon, lat = np.random.default_rng(0).uniform([-180, -89], [180, 89], (2000, 2)).T
    Path("p.csv").write_text(
        "lon,lat\n" + "\n".join(f"{x},{y}" for x, y in zip(lon, lat, strict=True))
    )
    columns, rows = ~place * pyproj.Transformer.from_crs(4326, igh, always_xy=True).transform(
        lon, lat
    )
    found = command_table("sample a.tif --points p.csv")["value"]
    np.testing.assert_array_equal(found, numbers[rows.astype(int), columns.astype(int)])


def test_another_format_is_told_how_to_convert(refusal, synthetic):
    write("a.rst", synthetic((9, 9), 1), driver="RST")
    assert "gdal_translate -of COG a.rst a.tif" in refusal("info a.rst")


def test_cloud_optimized_overviews_are_the_commonest_class(read, synthetic):
    array = synthetic((777, 1301), 3)
    np.testing.assert_array_equal(
        read(f"{write('a.tif', array, nodata=0)} --cog")[0], by_gdal("a.tif")
    )
    starts = []
    for level in range(3):
        with rasterio.open("out.tif", overview_level=level) as file:
            half = file.read(1)
            starts.append(int(file.get_tag_item("BLOCK_OFFSET_0_0", "TIFF", bidx=1)))
        whole = np.pad(array, [(0, side % 2) for side in array.shape])
        fours = np.array([whole[y::2, x::2] for y in (0, 1) for x in (0, 1)])
        votes = np.array([((fours == own) & (own != 0)).sum(axis=0) for own in fours])
        array = np.take_along_axis(fours, votes.argmax(axis=0)[None], 0)[0]
        np.testing.assert_array_equal(half, array)
    assert starts == sorted(starts, reverse=True) and starts[-1] < 4096


def test_cloud_optimized_real_numbers_have_means(command, refusal, synthetic):
    write("a.tif", synthetic((300, 400), 9))
    assert command("moving-window a.tif --only shdi,pr --size 5 --cog -o out.tif").returncode == 0
    with rasterio.open("out.tif") as whole, rasterio.open("out.tif", overview_level=0) as half:
        assert whole.descriptions == ("shdi", "pr") and whole.crs == "EPSG:32633"
        means = np.nanmean(whole.read().reshape(2, 150, 2, 200, 2), axis=(2, 4))
        np.testing.assert_allclose(half.read(), means, rtol=1e-6)
    assert "only a .tif" in refusal("export a.tif --cog -o out.png")
