"""Abaqus's symbolic constants print as their names."""

ELEMENT_NODAL = "ELEMENT_NODAL"
INTEGRATION_POINT = "INTEGRATION_POINT"
CENTROID = "CENTROID"
NODAL = "NODAL"
