import numpy as np
import pytest

import critplane as cp
from critplane.formats.abaqus.inp import read_deck

PART = """*Node, nset=Base
1, 1., 0.
** a comment among the data
2, 2.D0, 0., 0.
*NODE
 3, 2., 1.,
 5, 1., 1., , 0., 0., 1.
*Element, TYPE = cps4,
  elset=Plate
7, 1, 2,
   3, 5
*Element, type=MASS, elset=Weight
8, 1
"""
ASSEMBLY = f"""*Heading
*Part, name=Tile
{PART}*Elset, elset=_Picked, internal, generate
1, 999999999, 1
*Solid Section, elset=_Picked, material="Grey iron"
*End Part
*Assembly, name=Assembly
*Instance, name=A, part=Tile
*End Instance
*Instance, name=B, part=TILE
10., 0., 0.
10., 0., 0., 10., 0., 1., 90.
*End Instance
*Node
1, 7., 7., 7.
*Element, type=CONN3D2
1, A.1, B.2
*Nset, nset=Tips, instance=A
3,
*Nset, nset=tips
B.5, B.Base
*Nset, nset=OfPlate, elset=B.Plate
*End Assembly
"""


@pytest.fixture
def mesh_of(tmp_path):
    def mesh_of(text):
        (tmp_path / "a.inp").write_text(text)
        return read_deck(tmp_path / "a.inp").mesh

    return mesh_of


def test_instances_are_shifted_and_then_turned(mesh_of):
    mesh = mesh_of(ASSEMBLY)
    assert mesh.node_instances.tolist() == [*"AAAABBBB", "ASSEMBLY"]
    assert mesh.node_labels.tolist() == [1, 2, 3, 5, 1, 2, 3, 5, 1]
    np.testing.assert_allclose(mesh.points[4:8], [[10, 1, 0], [10, 2, 0], [9, 2, 0], [9, 1, 0]], atol=1e-12)
    assert mesh.cells["quad"].tolist() == [[0, 1, 2, 3], [4, 5, 6, 7]]
    assert (mesh.formulation, mesh.skipped) == ("plane_stress", {"MASS": 2, "CONN3D2": 1})


def test_sets(mesh_of):
    mesh = mesh_of(ASSEMBLY)
    nodes = {name: members.tolist() for name, members in mesh.node_sets.items()}
    assert nodes == {"A.BASE": [0, 1], "B.BASE": [4, 5], "TIPS": [2, 4, 5, 7], "OFPLATE": [4, 5, 6, 7]}
    elements = {name: blocks["quad"].tolist() for name, blocks in mesh.element_sets.items()}
    assert elements == {"A.PLATE": [0], "B.PLATE": [1], "A": [0], "B": [1], "GREY IRON": [0, 1]}


def test_a_change_of_thickness_is_a_boundary(mesh_of):
    more = "*Element, type=CPS3, elset=Rib\n9, 1, 2, 3\n*Solid Section, elset=Plate, material=M\n2.\n"
    for thickness, regions in (("2.0", 1), ("3.", 2)):
        assert (
            len(set(mesh_of(f"{PART}{more}*Solid Section, elset=Rib, material=M\n{thickness}\n").regions))
            == regions
        )


def test_a_nodal_system(mesh_of):
    mesh = mesh_of(f"*System\n5, 0, 0, 5, 1, 0\n5, 0, 1\n{PART}*System\n*Node\n9, 1, 2, 3\n")
    np.testing.assert_allclose(mesh.points[[2, 4]], [[5, 2, 1], [1, 2, 3]])


def test_includes_may_hold_data_alone(mesh_of, tmp_path):
    (tmp_path / "Mesh").mkdir()
    (tmp_path / "Mesh" / "Nodes.txt").write_text("1, 0, 0\n*Include, input=more.txt\n")
    (tmp_path / "Mesh" / "more.txt").write_text("2, 1, 0")
    (tmp_path / "cells.txt").write_text("1, 1, 2, 3\n")
    mesh = mesh_of("*Node\n*Include, input=Mesh\\Nodes.txt\n3, 0, 1\n*Element, type=CAX3, input=cells.txt\n")
    assert mesh.cells["triangle"].tolist() == [[0, 1, 2]]
    assert len(read_deck(tmp_path / "a.inp").other_files) == 4


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("*Include, input=a.inp\n", "16 deep"),
        ("*Include, input=lost.inp\n", r"lost\.inp: no such file"),
        (ASSEMBLY.replace("*End Assembly", ""), r"no \*END ASSEMBLY"),
        (ASSEMBLY.replace("part=TILE", "part=Tiles"), "Did you mean 'TILE'"),
        (PART.replace("3, 5\n", "3\n"), "line 8: element 7 does not have the 4 nodes"),
        (PART.replace("3, 5\n", "3, 4\n"), "node 4 is not in the mesh"),
        (PART.replace("8, 1\n", "7, 1\n"), "element 7 is defined twice"),
        (PART.replace("1, 1., 0.", "1, <width>, 0."), "cannot read the line"),
        (PART + "*Ngen\n1, 5\n", "yet to compute"),
        (PART + "*Solid Section, elset=Plates, material=M\n", "Did you mean 'PLATE'"),
        ("*Heading\n", "no nodes"),
    ],
    ids=range(11),
)
def test_refusals(mesh_of, text, message):
    with pytest.raises(cp.InputError, match=message):
        mesh_of(text)


def test_a_node_that_is_defined_again_takes_the_later_position(mesh_of):
    mesh = mesh_of(PART + "*Node\n2, 4., 0.\n")
    assert mesh.points[mesh.cells["quad"][0], 0].tolist() == [1, 4, 2, 1]
    assert sorted(mesh.node_labels[mesh.node_sets["BASE"]]) == [1, 2]


def test_cylindrical_and_spherical_nodes(mesh_of):
    mesh = mesh_of(PART + "*System\n10, 0, 0\n*Node, system=C\n8, 2, 30, 5\n*Node, system=S\n9, 2, 90, 30\n")
    np.testing.assert_allclose(mesh.points[-2:], [[10 + 3**0.5, 1, 5], [10, 3**0.5, 1]])


def test_what_calculix_forgives(mesh_of):
    mesh = mesh_of(PART.replace("7, 1, 2,\n   3, 5", "7, 1, 2, 3, 5, 11, 12,") + "*Step\n*Static\n")
    assert mesh.cells["quad"].tolist() == [[0, 1, 2, 3]]


def test_a_deck_is_no_result(tmp_path):
    (tmp_path / "a.inp").write_text(PART)
    with pytest.raises(cp.InputError, match="--mesh"):
        cp.read(tmp_path / "a.inp")
