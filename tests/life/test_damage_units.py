from dataclasses import replace

import numpy as np

import critplane as cp
from meshes import block


def test_a_symmetry_plane_is_given_in_the_files_own_unit():
    points, cells = block("hexahedron", (2, 2, 2), (10, 10, 10))
    stress = np.random.default_rng(0).normal(0, 90, (len(points), 4, 6))
    in_mm = cp.Model(stress=stress, node_labels=np.arange(len(points)), points=points, cells=cells)
    in_metres = replace(in_mm, length_scale=1000.0)
    expected, found = (
        cp.life.damage_mesh(model, "EN-GJS-400-18", surface=True, symmetry=plane)["tension"].damage
        for model, plane in ((in_mm, "z=10"), (in_metres, "z=0.01"))
    )
    assert np.isnan(expected).sum() == 2  # the middle, and the middle of the cut
    np.testing.assert_array_equal(found, expected)
