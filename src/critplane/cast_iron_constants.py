"""The table [cast_iron] of a material card."""

from .schema import Schema


class CastIronConstants(Schema):
    """The constants of Downing's (1984) model."""
