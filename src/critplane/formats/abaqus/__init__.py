"""Abaqus's formats, and those of CalculiX that follow them. Each reader makes frames of labelled tables."""

from . import dat, fil, inp, odb, report  # noqa: F401
