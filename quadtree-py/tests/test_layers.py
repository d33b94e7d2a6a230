"""Zones and points in KML, FlatGeobuf, GeoParquet and zips, and tables as Parquet."""

import json
import zipfile
from pathlib import Path

import geopandas
import numpy as np
import pandas as pd
import pyarrow.parquet
import pyproj
import pytest
import shapely
from test_sources import PLACE, write

NAMES = ["Żywiec", "b & <c>"]


def cells(x, y, width, height):
    return shapely.box(*(PLACE * (x, y + height)), *(PLACE * (x + width, y)))


@pytest.fixture
def zones(samples):
    """Zones of 24 and 5 pixels on a map."""
    write("a.tif", np.ones((8, 8), "uint8"))
    shapes = [cells(0, 0, 5, 5) - cells(1, 1, 1, 1), cells(6, 0, 2, 2) | cells(7, 7, 1, 1)]
    fields = {"Name": NAMES, "code": np.int32([7, 8]), "share": [0.5, None]}
    return geopandas.GeoDataFrame(fields, geometry=shapes, crs=32633)


def zipped(path, *files):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for file in files:
            archive.write(file, f"folder/{file}")


WRITERS = {
    "z.kml": lambda frame: frame.to_file("z.kml", driver="KML"),
    "z.kmz": lambda frame: (frame.to_file("doc.kml", driver="KML"), zipped("z.kmz", "doc.kml")),
    "z.fgb": lambda frame: frame.to_file("z.fgb"),
    "plain.fgb": lambda frame: frame.to_file("plain.fgb", spatial_index=False),
    "z.zip": lambda frame: (frame.to_file("z.gpkg"), zipped("z.zip", "z.gpkg")),
    "z.parquet": lambda frame: frame.to_parquet(
        "z.parquet", compression="zstd", write_covering_bbox=True
    ),
    "arrow.parquet": lambda frame: frame.to_parquet("arrow.parquet", geometry_encoding="geoarrow"),
    "own.parquet": lambda frame: frame.to_crs(
        "+proj=aea +lat_1=40 +lat_2=50 +lon_0=9 +x_0=5 +ellps=intl +towgs84=-87,-98,-121 +units=ft"
    ).to_parquet("own.parquet"),
}


@pytest.mark.parametrize("path", WRITERS)
def test_zones_keep_their_holes_parts_and_fields(zones, command, path):
    WRITERS[path](zones)
    done = command(f"zonal a.tif --zones {path} --id Name -o out.csv -o out.geojson")
    assert done.returncode == 0, done.stderr
    assert dict(pd.read_csv("out.csv")[["zone", "area"]].values) == dict(
        zip(NAMES, [24, 5], strict=True)
    )
    written = geopandas.read_file("out.geojson").sort_values("code")
    assert list(written["code"]) == [7, 8] and list(written["share"].fillna(9)) == [0.5, 9]
    assert "bbox" not in written


@pytest.mark.parametrize("path", WRITERS)
def test_points_and_a_file_that_is_cut_short(zones, command, command_table, path):
    WRITERS[path](zones.set_geometry(zones.representative_point()))
    assert list(command_table(f"sample a.tif --points {path}")["value"]) == [1, 1]
    Path(path).write_bytes(Path(path).read_bytes()[:-30])
    assert f"{path}: the file is cut short" in command(f"sample a.tif --points {path}").stderr


def test_kml_as_people_type_it(zones, command_table):
    ring = zones.to_crs(4326).geometry[0].exterior.coords
    typed = "\n\t".join(f"{x}, {y} ,0" for x, y in ring)
    place = f"""<Placemark><name> a </name><ExtendedData><Data name="owner"><value>me</value></Data></ExtendedData>
        <MultiGeometry><Point><coordinates>15,45</coordinates></Point><Polygon><outerBoundaryIs><LinearRing>
        <coordinates>{typed}</coordinates></LinearRing></outerBoundaryIs></Polygon></MultiGeometry></Placemark>"""
    folders = "".join(f"<Folder><name>{name}</name>{place}</Folder>" for name in ("north", "south"))
    Path("z.kml").write_text(
        f'\n<?xml version="1.0"?><kml><Document xsi:a="b">{folders}</Document></kml>', "utf-8-sig"
    )
    found = command_table("zonal a.tif --zones z.kml --id Folder")
    assert list(found["zone"]) == ["north", "south"] and list(found["area"]) == [25, 25]


@pytest.mark.parametrize(
    "angles", [(0, 180, 0), (0, 90, 180, 270, 0), (0, -200, -300, -330, 0)], ids=str
)
def test_a_circle_of_arcs(zones, command_table, angles):
    points = [PLACE * (4 + 3.3 * np.cos(own), 4 + 3.3 * np.sin(own)) for own in np.radians(angles)]
    # A curve polygon with one ring, which is a circular string.
    head = b"\1" + np.uint32([10, 1]).tobytes() + b"\1" + np.uint32([8, len(points)]).tobytes()
    geo = {"primary_column": "g", "columns": {"g": {"encoding": "WKB", "crs": "EPSG:32633"}}}
    table = pyarrow.table(
        {"g": [head + np.array(points).tobytes()]}, metadata={"geo": json.dumps(geo)}
    )
    pyarrow.parquet.write_table(table, "z.parquet")
    area = command_table("zonal a.tif --zones z.parquet --exact")["area"].sum()
    assert area == pytest.approx(np.pi * 3.3**2, rel=1e-5)


def test_another_format_is_told_how_to_convert(zones, command):
    zones.to_file("z.gml")
    assert "ogr2ogr z.gpkg z.gml" in command("zonal a.tif --zones z.gml").stderr


@pytest.mark.parametrize(
    "line",
    [
        "label land-use-2020.tif --shape",
        "label land-use-2000.tif land-use-2020.tif",
        "metrics land-use-2000.tif land-use-2020.tif --level class",
        "zonal land-use-2020.tif --grid 100",
        "crosstab land-use-2000.tif land-use-2020.tif",
        "change land-use-2000.tif land-use-2020.tif",
        "mspa land-use-2020.tif --select 2",
        "sample land-use-2020.tif --draw 3",
        "medial-axis land-use-2020.tif --select 2",
    ],
)
def test_parquet_has_what_csv_has(command, command_table, line):
    right = command_table(line)
    assert command(f"{line} -o a.parquet").returncode == 0
    found = pd.read_parquet("a.parquet")
    assert len(right) > 0
    pd.testing.assert_frame_equal(found.fillna(np.nan), right, check_dtype=False, atol=1e-3)


def test_points_come_from_and_go_to_plain_parquet(zones, command):
    Path("p.csv").write_text("lon,lat,code,count\n15.001,45.153,007,3\n15.001,45.153,010,\n")
    assert command("points p.csv --rect 0,0,90,90 -o p.parquet").returncode == 0
    assert command("sample a.tif --points p.parquet --geometry -o q.parquet").returncode == 0
    found = geopandas.read_parquet("q.parquet")
    assert list(found["code"]) == ["007", "010"] and list(found["count"].fillna(0)) == [3, 0]
    assert list(found["value"]) == [1, 1] and found.crs == 4326


def test_zones_as_geoparquet(zones, command):
    zones.to_file("z.gpkg")
    assert command("zonal a.tif --zones z.gpkg --geometry -o out.parquet").returncode == 0
    found = geopandas.read_parquet("out.parquet")
    assert found.geom_equals(zones.geometry).all() and list(found["Name"]) == NAMES


@pytest.mark.parametrize(
    "crs",
    [
        32633,
        4326,
        4269,
        3035,
        5070,
        3857,
        2154,
        27700,
        2263,
        3031,
        3413,
        6933,
        2056,
        28992,
        3395,
        2193,
        5880,
        31467,
        8857,
        3375,
        32661,
        "ESRI:54009",
        "+proj=igh +datum=WGS84",
        "+proj=sinu +R=6371007.181",
    ],
)
def test_geoparquet_names_its_crs_in_full(command, crs):
    crs = pyproj.CRS(crs)
    write("a.tif", np.ones((2, 2), "uint8"), crs.to_wkt(), PLACE.from_gdal(10, 1, 0, 50, 0, -1))
    assert command("label a.tif --geometry -o a.parquet").returncode == 0
    written = json.loads(pyarrow.parquet.read_metadata("a.parquet").metadata[b"geo"])["columns"][
        "geometry"
    ]["crs"]
    assert pyproj.CRS(written).equals(crs)
    # Without its code, we must read it as the same system too.
    written.pop("id", None)
    geopandas.read_parquet("a.parquet").set_crs(written, allow_override=True).to_parquet(
        "z.parquet"
    )
    assert command("zonal a.tif --zones z.parquet -o out.csv").returncode == 0
    assert list(pd.read_csv("out.csv")["area"]) == [4]
