"""Waypoints from a table, GeoJSON or GPX, recognised by their content."""

import json
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from operability.climate.positions import LatLon, distance_km
from operability.core.errors import InputError, Problems
from operability.core.reading import read_text, require_file
from operability.core.record import note, warn
from operability.core.tables import Table, read_table, split_label
from operability.core.workbooks import is_workbook
from operability.core.writing import visible

MAX_WAYPOINTS = 2000

_COLUMNS = {
    "latitude": ("latitude", "lat", "latitude deg", "lat deg"),
    "longitude": ("longitude", "lon", "long", "lng", "longitude deg", "lon deg"),
    "name": ("name", "waypoint", "wp"),
    "area": ("area",),
}
_SIDES = (("SOUTH", "NORTH"), ("WEST", "EAST"))
_PART = r"(\d+(?:[.,]\d+)?)"
_ANGLE = re.compile(rf"([-NSEW]?)\s*{_PART}(?:[\s°º:-]+{_PART}(?:[\s'′’:-]+{_PART})?)?[\s°º'′’\"″”]*([NSEW]?)")
_FINER = re.compile(r"((lat|lon)\w* )?(min(utes?)?|sec(onds?)?)")
_ROW_AS_COMMENT = re.compile(r'"?#.*[,;\t]\W*[NSEW]? ?\d[^a-z]*[,;\t]\W*[NSEW]? ?\d')
_SAME_KM = 0.01
_LONGITUDE_LATITUDE = re.compile(r"CRS:?84|4326|4979")


@dataclass(frozen=True)
class Waypoint:
    position: LatLon
    name: str
    place: str
    """Where the file gives it."""
    area: str = ""
    """That of the leg which starts here, if the file says."""


def read_waypoints(path: Path) -> list[Waypoint]:
    """At least two waypoints, each apart from the one before it. Those without a name are numbered."""
    require_file(path)
    text = "" if is_workbook(path) else read_text(path)
    reader = {"<": _from_gpx, "{": _from_geojson}.get(text.lstrip()[:1])
    problems, given = Problems(), list[Waypoint]()
    with problems.collect(path):
        given = reader(text.lstrip()) if reader else _from_table(read_table(path), text)
    problems.raise_any()
    if len(given) > MAX_WAYPOINTS:
        cause = f"has {len(given):,} waypoints; the limit is {MAX_WAYPOINTS:,}"
        raise InputError(cause, file=path, remedy="Keep the points at which the course changes.")
    kept: list[Waypoint] = []
    for number, point in enumerate(given, 1):
        with problems.collect(path, point.place):
            position = _on_globe(point.position)
            area = point.area
            if kept and distance_km(kept[-1].position, *position) < _SAME_KM:
                note("a waypoint that repeats the one before it makes no leg")
                area = area or kept[-1].area
                kept.pop()
            kept.append(Waypoint(position, " ".join(visible(point.name).split()) or str(number), point.place, area))
    problems.raise_any()
    if len(kept) < 2:
        raise InputError(f"has {len(kept)} distinct waypoint(s)", file=path, remedy="A route needs at least two.")
    return kept


def _on_globe(position: LatLon) -> LatLon:
    latitude, longitude = position
    if not (abs(latitude) <= 90 and abs(longitude) <= 360):
        raise InputError(
            f"latitude {latitude:g}, longitude {longitude:g} is not on the globe",
            remedy="Give degrees, and check their order: GeoJSON has longitude first.",
        )
    return latitude, longitude if abs(longitude) <= 180 else (longitude + 180) % 360 - 180


def _from_table(table: Table, text: str) -> list[Waypoint]:
    def columns(row: list[str]) -> dict[str, list[int]]:
        names = [split_label(cell)[0] for cell in row]
        return {
            key: [i for own in known for i, name in enumerate(names) if name == own] for key, known in _COLUMNS.items()
        }

    header = table.find_row(lambda row: all(columns(row)[key] for key in ("latitude", "longitude")))
    if header is None:
        raise InputError("no row names the columns", remedy="Add a header such as: name, latitude, longitude.")
    labels, where = table.rows[header], columns(table.rows[header])
    for key in ("latitude", "longitude", "area"):
        if len(where[key]) > 1:
            raise table.error(header, f"{len(where[key])} columns give the {key}", "Keep one.")
    problems, points, first = Problems(), [], header + 1
    if first < len(table.rows) and not re.search(r"\d", "".join(table.rows[first])):
        units = [cell.strip("[]()") for cell in table.rows[first]] + [""] * len(labels)
        if re.match("deg|rad|°", units[where["latitude"][0]].lower()):
            labels = [f"{a} [{b}]" if b.strip("-") else a for a, b in zip(labels, units, strict=False)]
            first += 1
    _check_unread(table, header, first, {columns[0] for columns in where.values() if columns})
    for number, line in enumerate(text.split("\n")[table.lines[header] :], table.lines[header] + 1):
        if _ROW_AS_COMMENT.match(line):
            warn(f"{table.path.name}, line {number} starts with #, so it is a comment and not a waypoint")
    for row in range(first, len(table.rows)):
        cells = table.rows[row] + [""] * len(labels)
        with problems.collect():
            if len(table.rows[row]) > len(labels):
                cause = f"the row has {len(table.rows[row])} cells but the header has {len(labels)}"
                raise table.error(row, cause, "Look for a stray separator or a decimal comma.")
            latitude, longitude = (
                _angle(table, row, cells[where[key][0]], labels[where[key][0]], sides)
                for key, sides in (("latitude", "NS"), ("longitude", "EW"))
            )
            name, area = (cells[where[key][0]] if where[key] else "" for key in ("name", "area"))
            if name.lower() in ("total", "sum", "mean", "average"):
                raise table.error(row, f"'{name}' is not a waypoint", "Remove the row.")
            points.append(Waypoint((latitude, longitude), name, table.place(table.lines[row]), area))
    problems.raise_any()
    return points


def _check_unread(table: Table, header: int, first: int, read: set[int]) -> None:
    """Refuse a column that holds part of a position, since passing over it would move the route."""
    unread = {index: label for index, label in enumerate(table.rows[header]) if index not in read}
    for index, label in unread.items():
        cells = {row[index].upper() for row in table.rows[first:] if len(row) > index} - {""}
        sides = any(cells & {side[0], side} and cells <= {side[0], side, other[0], other} for side, other in _SIDES)
        if sides or _FINER.fullmatch(split_label(label)[0]):
            cause = f"column {index + 1} holds the {'hemisphere' if sides else 'minutes or seconds'} of an angle"
            raise table.error(header, cause, "Write each angle in one cell, such as -4.5 or 4°30'W.")
    if labels := [f"'{label}'" for label in unread.values() if label]:
        warn(f"{table.path.name}: the column(s) {', '.join(labels)} are not used; those read are {', '.join(_COLUMNS)}")


def _angle(table: Table, row: int, cell: str, label: str, sides: str) -> float:
    """Degrees from -4.5, 4.5W or 4°30'W. A header such as "lon [deg W]" turns plain numbers round."""
    unit = re.fullmatch(r"(?:deg(?:rees?)?|°|º)?_?(?:([nsew])(?:orth|outh|ast|est)?)?|dd", split_label(label)[1] or "")
    if unit is None:
        raise InputError(f"the column '{label}' is not in degrees", file=table.path, remedy="Give degrees.")
    match = _ANGLE.fullmatch(cell.upper().replace("−", "-").removeprefix("+"))
    if match and not (match[1] and match[5]) and (side := match[1] + match[5]) in ("", "-", *sides):
        # No angle has thousands, so a comma can only be a decimal mark.
        parts = [float(part.replace(",", ".")) for part in match.group(2, 3, 4) if part]
        packed = re.match(r"\d{4}", match[2])  # As in NMEA's 00115.0W, which is 1°15'.
        if not packed and all(part < 60 for part in parts[1:]) and all(part.is_integer() for part in parts[:-1]):
            turned = side in ("", "-") and unit[1] in ("s", "w")
            sign = -1 if (side in ("-", "S", "W")) != turned else 1
            return sign * sum(part / 60**order for order, part in enumerate(parts))
    if re.search(r"\d[eE][-+]?\d", cell) and (number := table.to_number(cell)) is not None:
        return -number if unit[1] in ("s", "w") else number
    cause = f"'{cell}' is not an angle" if cell else "a value is missing"
    raise table.error(row, cause, f"Write degrees, such as -4.5 or 4°30'{sides[1]}.", label)


def _from_geojson(text: str) -> list[Waypoint]:
    """One line; or, if there is none, the points in their order."""
    try:
        content = json.loads(text, parse_int=float)
        shapes = list(_shapes(content, {}))
    except json.JSONDecodeError as error:
        raise InputError(f"is not JSON: {error.msg}", place=f"line {error.lineno}") from None
    except (TypeError, KeyError, AttributeError, RecursionError):
        raise InputError("is not GeoJSON", remedy="Give a LineString, or a collection of Points.") from None
    if content.get("crs") and not _LONGITUDE_LATITUDE.search(str(content["crs"])):
        raise InputError("is not in longitude and latitude", place="crs", remedy="Export it in WGS 84 (EPSG:4326).")
    lines = [shape for shape in shapes if shape[0] != "Point"]
    if not lines:
        return [_from_pair(pairs[0], number, about) for number, (_, pairs, about) in enumerate(shapes, 1)]
    marks = [(pairs[0], about) for kind, pairs, about in shapes if kind == "Point"]
    points: list[Waypoint] = []
    for _, pairs, about in lines:
        own = [
            _from_pair(pair, number, {"area": about.get("area")} | next((a for p, a in marks if p == pair), {}))
            for number, pair in enumerate(pairs, len(points) + 1)
        ]
        # Lines may continue one another, as where one is cut at the date line.
        if points and own and not distance_km(points[-1].position, *own[0].position) < _SAME_KM:
            raise InputError("holds lines that do not join", place=own[0].place, remedy="Keep one route in the file.")
        points += own
    return points


def _shapes(node: Any, about: dict[str, Any]) -> Iterator[tuple[str, list[Any], dict[str, Any]]]:
    """The kind, coordinate pairs and properties of every point and line."""
    match node["type"]:
        case "FeatureCollection" | "GeometryCollection":
            for member in node.get("features") or node.get("geometries") or []:
                yield from _shapes(member, about)
        case "Feature":
            if node["geometry"] is None:
                raise InputError("has a feature without a position", remedy="Give it a geometry, or remove it.")
            yield from _shapes(node["geometry"], {k.lower(): v for k, v in (node.get("properties") or {}).items()})
        case "Point":
            yield "Point", [node["coordinates"]], about
        case "MultiPoint":
            yield from (("Point", [pair], {"area": about.get("area")}) for pair in node["coordinates"])
        case "LineString":
            yield "Line", list(node["coordinates"]), about
        case "MultiLineString":
            yield from (("Line", list(line), about) for line in node["coordinates"])
        case "Polygon" | "MultiPolygon":
            note("polygons are no part of a route, and were passed over")
        case other:
            raise InputError(f"'{other}' is not a GeoJSON type", remedy="Give a LineString, or a collection of Points.")


def _from_pair(pair: Any, number: int, about: dict[str, Any]) -> Waypoint:
    place = f"point {number}"
    if not (isinstance(pair, list) and len(pair) > 1 and all(isinstance(x, float) and math.isfinite(x) for x in pair)):
        raise InputError("is not a pair of numbers", place=place, remedy="Write [longitude, latitude].")
    name, area = (about.get(key) or "" for key in ("name", "area"))
    return Waypoint((pair[1], pair[0]), f"{name:g}" if isinstance(name, float) else str(name), place, str(area))


def _from_gpx(text: str) -> list[Waypoint]:
    """The one route; failing that the one track; failing that the waypoints in their order."""
    if "<!ENTITY" in text:
        raise InputError("declares XML entities, which GPX does not use", remedy="Export it again as plain GPX.")
    try:
        root = ElementTree.fromstring(re.sub(r"^<\?xml[^>]*>", "", text))
    except ElementTree.ParseError as error:
        raise InputError(f"is not well-formed XML: {error}") from None
    if root.tag.rpartition("}")[2] != "gpx":
        raise InputError("is XML but not GPX", remedy="Export the route as GPX, GeoJSON or CSV.")
    nodes = root.findall("{*}wpt")
    for whole, part in (("trk", "trkpt"), ("rte", "rtept")):
        lines = [found for line in root.findall(f"{{*}}{whole}") if (found := line.findall(f".//{{*}}{part}"))]
        if len(lines) > 1 and (whole == "rte" or root.find(".//{*}rtept") is None):
            raise InputError(f"holds {len(lines)} routes or tracks", remedy="Keep one in the file.")
        nodes = lines[0] if lines else nodes
    points = []
    for number, node in enumerate(nodes, 1):
        try:
            position = float(node.attrib["lat"]), float(node.attrib["lon"])
        except (KeyError, ValueError):
            raise InputError("has no numbers in lat and lon", place=f"point {number}") from None
        points.append(Waypoint(position, (node.findtext("{*}name") or "").strip(), f"point {number}"))
    return points
