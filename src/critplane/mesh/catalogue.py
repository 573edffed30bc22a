"""The solid elements, by meshio's names and in VTK's node order, and the shapes of their faces."""

from math import nan

from .element import Element

_TRIANGLE = ((0, 0, 0), (1, 0, 0), (0, 1, 0))
_SQUARE = ((0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0))

TRIANGLE = Element(_TRIANGLE, terms="1 r s", simplex_axes=2)
TRIANGLE6 = TRIANGLE.plus("01 12 20", terms="rr ss rs")

QUAD = Element(_SQUARE, terms="1 r s rs")
QUAD8 = QUAD.plus("01 12 23 30", terms="rr ss rrs rss")
QUAD9 = QUAD8.plus("0123", terms="rrss")

TETRA = Element((*_TRIANGLE, (0, 0, 1)), terms="1 r s t", faces="012 013 123 203", simplex_axes=3)
TETRA10 = TETRA.plus("01 12 20 03 13 23", terms="rr ss tt rs st rt")

WEDGE = Element(
    (*_TRIANGLE, (0, 0, 1), (1, 0, 1), (0, 1, 1)),
    terms="1 r s t rt st",
    faces="012 345 0143 1254 2035",
    simplex_axes=2,
)
WEDGE15 = WEDGE.plus("01 12 20 34 45 53 03 14 25", terms="rr ss tt rs rrt sst rst rtt stt")

HEXAHEDRON = Element(
    (*_SQUARE, (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)),
    terms="1 r s t rs st rt rst",
    faces="0374 1265 0154 3267 0123 4567",
)
HEXAHEDRON20 = HEXAHEDRON.plus(
    "01 12 23 30 45 56 67 74 04 15 26 37", terms="rr ss tt rrs rrt rss sst rtt stt rrst rsst rstt"
)
HEXAHEDRON27 = HEXAHEDRON20.plus(
    "0374 1265 0154 3267 0123 4567 01234567", terms="rrss sstt rrtt rrsst rrstt rsstt rrsstt"
)

# A cube whose side t = 0 has shrunk to the apex. That makes Bedrosian's rational functions polynomials.
PYRAMID = Element(
    ((0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1), (nan, nan, 0)),
    terms="1 t rt st rst",
    faces="0123 014 124 234 304",
)
PYRAMID13 = PYRAMID.plus("01 12 23 30 04 14 24 34", terms="tt rtt stt rrtt sstt rstt rrstt rsstt")

SOLIDS = {
    "tetra": TETRA,
    "tetra10": TETRA10,
    "wedge": WEDGE,
    "wedge15": WEDGE15,
    "hexahedron": HEXAHEDRON,
    "hexahedron20": HEXAHEDRON20,
    "hexahedron27": HEXAHEDRON27,
    "pyramid": PYRAMID,
    "pyramid13": PYRAMID13,
}

FACES_BY_NODE_COUNT = {len(face.spans): face for face in (TRIANGLE, TRIANGLE6, QUAD, QUAD8, QUAD9)}
