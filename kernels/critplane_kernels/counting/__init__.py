"""Rainflow counting, the damage of counted cycles, and the search for the plane where it is greatest."""
