"""A made-up country, as OpenStreetMap XML.

A town of SIDE by SIDE crossings, in which every third street is one-way.
East of it a port: by a tunnel that bars dangerous goods, a low bridge, a weak one, a sharp bend,
a narrow street, a soft road, or the long way round, which is too tight for an American truck.
North of it an island with no ferry, and far out at sea another.
South of it a motorway to a city 450 km away.
"""

from itertools import product
from xml.etree import ElementTree as xml

SIDE = 24
STEP = 0.01  # degrees between crossings


def crossing(row, column):
    """The (lat, lon) of a crossing of the town, or of where one would be."""
    return round(54 + row * STEP, 6), round(18 + column * STEP, 6)


GATE = crossing(0, SIDE - 1)
PORT = crossing(0, SIDE + 9)
ISLAND = crossing(SIDE + 20.5, 1), crossing(SIDE + 21.5, 2)
FAR_ISLAND = crossing(150.5, 1)
CITY = crossing(-405, 0.5), crossing(-405, 1.5)
FOREST = crossing(10, -15)  # 10 km from any road


def mid_block(number):
    """One of 552 places in the town, each between two crossings."""
    row, column = divmod(number, SIDE - 1)
    return crossing(row, column + 0.4)


def _ways():
    for line in range(SIDE):
        one_way = {"oneway": "yes"} if line % 3 == 1 else {}
        kind = {"highway": "primary" if line % 6 == 0 else "tertiary"}
        yield [(line, step) for step in range(SIDE)], kind | one_way
        yield [(step, line) for step in range(SIDE)], kind
    road = {"highway": "primary"}
    gate, port = SIDE + 1, SIDE + 7
    yield [(0, SIDE - 1), (0, gate)], road
    yield [(0, port), (0, SIDE + 9), (0, SIDE + 10)], road
    limits = [{"hazmat": "no"}, {"maxheight": "3.5"}, {"maxweight": "20"}]
    limits += [{"maxlength": "12"}, {"maxwidth": "2.3"}, {"maxaxleload": "10"}, {"maxlength": "18"}]
    for south, limit in enumerate(limits):
        yield [(0, gate), (-2 * south, gate + 1), (-2 * south, port - 1), (0, port)], road | limit
    for shore, line in product((SIDE + 20, 150), range(4)):
        yield [(shore + line, step) for step in range(4)], road
        yield [(shore + step, line) for step in range(4)], road
    for first in range(0, -405, -15):
        yield [(first, 0), (first - 7, 2), (first - 15, 0)], {"highway": "motorway", "oneway": "no"}
    yield [(-405, 0), (-405, 2), (-406, 2), (-406, 0), (-405, 0)], road


def write(path):
    ways = list(_ways())
    points = dict.fromkeys(point for points, _ in ways for point in points)
    ids = {point: str(number) for number, point in enumerate(points, 1)}
    root = xml.Element("osm", version="0.6")
    for point, node in ids.items():
        lat, lon = crossing(*point)
        xml.SubElement(root, "node", id=node, version="1", lat=str(lat), lon=str(lon))
    for number, (points, tags) in enumerate(ways, 1):
        way = xml.SubElement(root, "way", id=str(number), version="1")
        for point in points:
            xml.SubElement(way, "nd", ref=ids[point])
        for key, value in tags.items():
            xml.SubElement(way, "tag", k=key, v=value)
    xml.ElementTree(root).write(path, "utf-8", xml_declaration=True)
