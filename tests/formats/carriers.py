"""Writers of a history on bricks, one for each format, from the formats' own descriptions.

Each takes a path, the points, the cells, and the stress shaped (steps, nodes, 6), and returns the path.
"""

import io
import json
import zipfile
import zlib
from itertools import product

import h5py
import numpy as np
from scipy.io import netcdf_file

from formats.known import ABAQUS_NAMES, AS_ABAQUS, AS_MATRIX, AS_XDMF

NAMES = ("xx", "yy", "zz", "xy", "yz", "zx")
MED_ORDER = [0, 3, 2, 1, 4, 7, 6, 5]
CORNERS = np.array([[x, y, z] for z in (-1.0, 1) for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1))])
GAUSS = np.array([point[::-1] for point in product([-(3**-0.5), 3**-0.5], repeat=3)])


def bricks(size):
    """A cube with `size` nodes along each edge."""
    grid = np.arange(size**3).reshape(size, size, size)
    offsets = (CORNERS > 0) @ [size**2, size, 1]
    return np.indices(grid.shape, float).reshape(3, -1).T.copy(), grid[:-1, :-1, :-1].reshape(-1, 1) + offsets


def at_gauss_points(stress, cells):
    """(cells, 8, 6), with the first coordinate changing fastest."""
    return np.prod(1 + GAUSS[:, None] * CORNERS, axis=2) / 8 @ stress[cells]


def frd(path, points, cells, steps, others=()):
    """`others` name further fields of six components in each step."""

    def rows(values):
        form = " -1%10d" + "%12.5E" * values.shape[1] + "\n"
        return "".join(form % (label, *row) for label, row in enumerate(values.tolist(), 1)) + " -3\n"

    with path.open("w", newline="") as file:
        file.write(f"    1C\n    2C{len(points):30}{1:38}\n{rows(points)}    3C{len(cells):30}{1:38}\n")
        form = " -1%10d    1    0    1\n -2" + "%10d" * 8 + "\n"
        file.writelines(form % (label, *cell) for label, cell in enumerate((cells + 1).tolist(), 1))
        file.write(" -3\n")
        serial, earlier, text = 0, None, ""
        for step, stress in enumerate(steps, 1):
            text, earlier = text if stress is earlier else rows(stress), stress
            for name in (*others, "STRESS"):
                file.write(f"    1PSTEP{(serial := serial + 1):26}{1:12}{step:12}\n")
                file.write(f"  100CL{100 + step:5}{step:12.5f}{len(points):12}{0:22}{step:5}{1:12}\n")
                file.write(f" -4  {name:8}    6    1\n")
                for component in NAMES:
                    first, second = ("xyz".index(axis) + 1 for axis in component)
                    file.write(f" -5  S{component.upper():7}    1    4{first:5}{second:5}\n")
                file.write(text)
        file.write(" 9999\n")
    return path


def vtu(path, points, cells, stress, is_packed=True):
    """One step, appended raw."""
    arrays = [
        stress,
        points,
        cells.ravel(),
        8 * np.arange(1, len(cells) + 1),
        np.full(len(cells), 12, np.uint8),
    ]
    tags, blocks = [], []
    for name, values in zip(["S", "Points", "connectivity", "offsets", "types"], arrays, strict=True):
        kind = values.dtype.name.capitalize().replace("Uint", "UInt")
        size = f'NumberOfComponents="{values[0].size}" format="appended" offset="{sum(map(len, blocks))}"'
        tags.append(f'<DataArray type="{kind}" Name="{name}" {size}/>')
        content = values.tobytes()
        header = [len(content)]
        if is_packed:
            parts = [zlib.compress(content[at : at + 32768], 1) for at in range(0, len(content), 32768)]
            header, content = [len(parts), 32768, len(content) % 32768, *map(len, parts)], b"".join(parts)
        blocks.append(np.array(header, "<u8").tobytes() + content)
    compressor = 'compressor="vtkZLibDataCompressor"' * is_packed
    head = (
        f'<VTKFile type="UnstructuredGrid" header_type="UInt64" {compressor}><UnstructuredGrid>'
        f'<Piece NumberOfPoints="{len(points)}" NumberOfCells="{len(cells)}"><PointData>{tags[0]}</PointData>'
        f"<Points>{tags[1]}</Points><Cells>{''.join(tags[2:])}</Cells></Piece></UnstructuredGrid>"
        '<AppendedData encoding="raw">_'
    )
    with path.open("wb") as file:
        file.writelines([head.encode(), *blocks, b"</AppendedData></VTKFile>"])
    return path


def collection(path, entries):
    """`entries` are a time, a part and a file's name."""
    lines = [f'<DataSet timestep="{time}" part="{part}" file="{name}"/>' for time, part, name in entries]
    path.write_text("\n".join(['<VTKFile type="Collection"><Collection>', *lines, "</Collection></VTKFile>"]))
    return path


def pvd(path, points, cells, steps, is_packed=True):
    files = [
        vtu(path.with_name(f"{path.stem}_{step}.vtu"), points, cells, stress, is_packed)
        for step, stress in enumerate(steps)
    ]
    return collection(path, [(step, 0, file.name) for step, file in enumerate(files)])


def xdmf(path, points, cells, steps):
    def item(name, values):
        file[name] = values
        kind, shape = "Float" if values.dtype.kind == "f" else "Int", " ".join(map(str, values.shape))
        attributes = f'Format="HDF" NumberType="{kind}" Precision="{values.itemsize}" Dimensions="{shape}"'
        return f"<DataItem {attributes}>{path.stem}.heavy:/{name}</DataItem>"

    with h5py.File(path.with_suffix(".heavy"), "w") as file:
        mesh = f"<Geometry>{item('points', points)}</Geometry>"
        mesh += f'<Topology Type="Hexahedron">{item("cells", cells)}</Topology>'
        grids = [
            f'<Grid><Time Value="{step}"/>{mesh}<Attribute Name="stress" AttributeType="Tensor6">'
            f"{item(f's{step}', stress[:, AS_XDMF])}</Attribute></Grid>"
            for step, stress in enumerate(steps)
        ]
    series = f'<Grid GridType="Collection" CollectionType="Temporal">{"".join(grids)}</Grid>'
    path.write_text(f"<Xdmf><Domain>{series}</Domain></Xdmf>")
    return path


def vtkhdf(path, points, cells, steps):
    with h5py.File(path, "w") as file:
        root = file.create_group("VTKHDF")
        root.attrs.update(Version=[2, 0], Type=np.bytes_("UnstructuredGrid"))
        root.update(
            NumberOfPoints=[len(points)], NumberOfCells=[len(cells)], NumberOfConnectivityIds=[cells.size]
        )
        root.update(Points=points, Connectivity=cells.ravel(), Offsets=8 * np.arange(len(cells) + 1))
        root["Types"] = np.full(len(cells), 12, np.uint8)
        stored = root.create_dataset("PointData/S", (len(steps) * len(points), 6), steps[0].dtype)
        for step, stress in enumerate(steps):
            stored[step * len(points) : (step + 1) * len(points)] = stress
        times = root.create_group("Steps")
        times.attrs["NSteps"], numbers = len(steps), np.arange(len(steps))
        times.update({f"{name}Offsets": 0 * numbers for name in ("Part", "Point", "Cell", "ConnectivityId")})
        times.update({"Values": numbers / 2, "PointDataOffsets/S": len(points) * numbers})
    return path


def exodus_variables(points, blocks, steps, names=NAMES, in_cells=None):
    """For each variable: its dimensions, values and attributes. `blocks` are a type and cells."""

    def text(rows):
        return np.array(rows, "S81").view("S1").reshape(len(rows), 81)

    found = {
        "time_whole": (["time_step"], np.arange(len(steps)) / 2, {}),
        "node_num_map": (["num_nodes"], np.arange(len(points), 0, -1, dtype="i4"), {}),
        "eb_prop1": (["num_el_blk"], 10 * np.arange(1, len(blocks) + 1, dtype="i4"), {}),
        "ns_prop1": (["num_node_sets"], np.array([7], "i4"), {}),
        "ns_names": (["num_node_sets", "len_name"], text(["root"]), {}),
        "node_ns1": (["num_nod_ns1"], np.array([1, 3], "i4"), {}),
        **{
            f"coord{axis}": (["num_nodes"], column, {}) for axis, column in zip("xyz", points.T, strict=False)
        },
    }
    for number, (kind, cells) in enumerate(blocks, 1):
        dimensions = [f"num_el_in_blk{number}", f"num_nod_per_el{number}"]
        found[f"connect{number}"] = dimensions, (cells + 1).astype("i4"), {"elem_type": kind}
    place = "nod" if in_cells is None else "elem"
    found[f"name_{place}_var"] = (
        [f"num_{place}_var", "len_name"],
        text([f"stress_{name}" for name in sorted(names)]),
        {},
    )
    for number, name in enumerate(sorted(names), 1):
        values = np.array([stress[:, NAMES.index(name)] for stress in steps])
        if in_cells is None:
            found[f"vals_nod_var{number}"] = ["time_step", "num_nodes"], values, {}
        for block, rows in (in_cells or {}).items():
            found[f"vals_elem_var{number}eb{block}"] = (
                ["time_step", f"num_el_in_blk{block}"],
                values[:, rows],
                {},
            )
    return found


def netcdf(path, variables, version=2):
    with netcdf_file(path, "w", version=version) as file:
        for name, (dimensions, values, attributes) in variables.items():
            for dimension, size in zip(dimensions, values.shape, strict=True):
                if dimension not in file.dimensions:
                    file.createDimension(dimension, None if dimension == "time_step" else size)
            variable = file.createVariable(name, values.dtype, dimensions)
            variable[:] = values
            for key, value in attributes.items():
                setattr(variable, key, value)
    return path


def exodus(path, points, cells, steps):
    return netcdf(path, exodus_variables(points, [("HEX8", cells)], steps))


def exodus_in_hdf5(path, points, cells, steps):
    with h5py.File(path, "w") as file:
        for name, (_, values, attributes) in exodus_variables(points, [("HEX8", cells)], steps).items():
            file[name] = values
            file[name].attrs.update({key: np.bytes_(value) for key, value in attributes.items()})
    return path


def med(path, points, cells, steps, name="resu____SIEF_ELGA"):
    """The end of `name` says where the stress is."""
    with h5py.File(path, "w") as file:
        file.create_group("INFOS_GENERALES").attrs["MAJ"] = 4
        file.create_group("ENS_MAA/mesh").attrs.update(ESP=3, TYP=0)
        state = file.create_group("ENS_MAA/mesh/-1-1")
        state.update({"NOE/COO": points.T.ravel(), "MAI/HE8/NOD": cells[:, MED_ORDER].T.ravel() + 1})
        state["MAI/HE8/NOD"].attrs["NBR"] = len(cells)
        state["MAI/HE8/FAM"] = -(np.arange(len(cells)) % 2)
        file["FAS/mesh/ELEME/odd/GRO/NOM"] = np.frombuffer(b"HUB".ljust(80), np.int8)[None]
        file["FAS/mesh/ELEME/odd"].attrs["NUM"] = -1
        file.update({"GAUSS/rule/COO": CORNERS[MED_ORDER].T.ravel(), "GAUSS/rule/GAU": GAUSS.T.ravel()})
        file["GAUSS/rule"].attrs["DIM"] = 3
        field = file.create_group(f"CHA/{name}")
        names = "".join(f"SI{each:14}" for each in ("XX", "YY", "ZZ", "XY", "XZ", "YZ"))
        field.attrs.update(MAI=np.bytes_("mesh"), NCO=6, NOM=np.bytes_(names))
        for number, stress in enumerate(steps, 9):
            support, values = {
                "ELGA": ("MAI.HE8", at_gauss_points(stress, cells)),
                "ELNO": ("NOE.HE8", stress[cells[:, MED_ORDER]]),
                "NOEU": ("NOE", stress[:, None]),
            }[name[-4:]]
            step = field.create_group(str(number))
            step.attrs.update(NDT=number, NOR=number, PDT=1.0)
            part = step.create_group(f"{support}/MED_NO_PROFILE_INTERNAL")
            part.attrs.update(NGA=values.shape[1], GAU=np.bytes_("rule" * name.endswith("GA")))
            part["CO"] = values[..., AS_ABAQUS].transpose(2, 0, 1).ravel()
    return path


def vmap(path, points, cells, steps, location=4, materials=0, exporter="a solver", system=1):
    def table(name, **columns):
        types = [(key, kind) for key, (kind, _) in columns.items()]
        rows = list(zip(*(values for _, values in columns.values()), strict=True))
        root[name] = np.array(rows, types)[:, None]

    count, text, integers = len(cells), h5py.string_dtype("ascii"), h5py.vlen_dtype(np.int32)
    with h5py.File(path, "w") as file:
        root = file.create_group("VMAP")
        root["SYSTEM/METADATA"] = np.array([["ExporterName", exporter]], text)
        table(
            "SYSTEM/ELEMENTTYPES",
            myIdentifier=("i4", [0]),
            myTypeName=(text, ["VMAP_ELEM_3D_HEXAHEDRON_8"]),
            myTypeDescription=(text, [""]),
            myNumberOfNodes=("i4", [8]),
            myIntegrationType=("i4", [815]),
        )
        abscissas = h5py.vlen_dtype(float), [GAUSS.ravel()]
        table(
            "SYSTEM/INTEGRATIONTYPES",
            myIdentifier=("i4", [815]),
            myNumberOfPoints=("i4", [8]),
            myAbscissas=abscissas,
        )
        table(
            "SYSTEM/COORDINATESYSTEM",
            myIdentifier=("i4", [1, 2]),
            myType=("i4", [2, 2]),
            myReferencePoint=("3f8", np.zeros((2, 3))),
            myAxisVectors=("9f8", [np.eye(3).ravel(), np.eye(3)[[1, 2, 0]].ravel()]),
        )
        table(
            "GEOMETRY/1/ELEMENTS/MYELEMENTS",
            myIdentifier=("i4", range(1, count + 1)),
            myElementType=("i4", [0] * count),
            myCoordinateSystem=("i4", np.broadcast_to(system, count)),
            myMaterialType=("i4", np.broadcast_to(materials, count)),
            myConnectivity=(integers, (2 * cells + 2).astype("i4")),
        )
        labels = 2 * np.arange(1, len(points) + 1)[:, None]
        root.update({"GEOMETRY/1/POINTS/MYCOORDINATES": points, "GEOMETRY/1/POINTS/MYIDENTIFIERS": labels})
        root["GEOMETRY/1"].attrs["MYNAME"] = np.bytes_("HUB-1")
        for number, stress in enumerate(steps, 9):
            variable = root.create_group(f"VARIABLES/STATE-{number}/1/STRESS_CAUCHY")
            variable.attrs["MYLOCATION"] = location
            values = {2: stress, 4: at_gauss_points(stress, cells), 6: stress[cells]}[location]
            variable["MYVALUES"] = values[::-1].reshape(-1, 6)
            variable["MYGEOMETRYIDS"] = (labels if location == 2 else np.arange(1, count + 1))[::-1]
    return path


def gmsh(path, points, cells, steps, section="NodeData"):
    def rows(values, *lead):
        return [
            " ".join(map(str, [tag, *lead, *np.ravel(row).tolist()])) for tag, row in enumerate(values, 1)
        ]

    lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$Nodes", len(points), *rows(points), "$EndNodes"]
    lines += ["$Elements", len(cells), *rows(cells + 1, 5, 2, 1, 1), "$EndElements"]
    for step, stress in enumerate(steps):
        matrix = stress[:, AS_MATRIX]
        values = rows(matrix) if section == "NodeData" else rows(matrix[cells], 8)
        lines += [
            f"${section}",
            1,
            '"stress"',
            1,
            step / 2,
            3,
            step,
            9,
            len(values),
            *values,
            f"$End{section}",
        ]
    path.write_text("\n".join(map(str, lines)) + "\n")
    return path


def odb_export(path, points, cells, steps):
    def add(name, values):
        content = io.BytesIO()
        np.save(content, np.ascontiguousarray(values))
        file.writestr(f"{name}.npy", content.getvalue())
        return name

    with zipfile.ZipFile(path, "w") as file:
        labels, nodes = np.arange(1, len(cells) + 1, dtype="i4"), (cells + 1).astype("i4")
        elements = [{"type": "C3D8", "labels": add("labels", labels), "nodes": add("cells", nodes)}]
        instance = {
            "name": "A",
            "node_labels": add("n", np.arange(1, len(points) + 1)),
            "points": add("x", points),
        }
        block = {"position": "ELEMENT_NODAL", "components": ABAQUS_NAMES, "instance": "A", "section_point": 0}
        block |= {"elements": add("e", labels.repeat(8)), "nodes": add("en", nodes.ravel())}
        frames = []
        for step, stress in enumerate(steps):
            values = add(f"s{step}", stress[:, AS_ABAQUS].astype("f4")[cells.ravel()])
            frames.append(
                {"name": f"frame {step}", "analysis": "INSTANT", "blocks": [block | {"values": values}]}
            )
        header = {"format": "critplane-odb-export", "version": 1, "frames": frames}
        header |= {key: [] for key in ("node_sets", "element_sets", "sections", "notes", "warnings")}
        file.writestr("header.json", json.dumps(header | {"instances": [instance | {"elements": elements}]}))
    return path
