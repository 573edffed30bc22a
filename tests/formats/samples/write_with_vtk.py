"""Write the mesh and stress of `known.py` in every way that VTK can: pvpython write_with_vtk.py FOLDER"""

import os
import sys
from itertools import product

import numpy as np
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.util.vtkAlgorithm import VTKPythonAlgorithmBase
from vtkmodules.vtkCommonCore import vtkBitArray, vtkPoints, vtkStringArray
from vtkmodules.vtkCommonDataModel import vtkUnstructuredGrid
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline as Pipeline
from vtkmodules.vtkIOLegacy import vtkUnstructuredGridWriter
from vtkmodules.vtkIOXdmf2 import vtkXdmfWriter
from vtkmodules.vtkIOXdmf3 import vtkXdmf3Writer
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridWriter

POINTS = np.array([[0, 0, 0], [1, 0, 0], [0, 2, 0], [0, 0, 3], [1, 0, 3], [0, 2, 3], [0, 0, 4.0]])
STRESS = np.outer(np.arange(1, 8), [110.0, 220.0, 330.0, 12.0, 23.0, 13.0])
FACTORS = (1, -0.5, 0.25)


def array(name, values, names=()):
    made = numpy_to_vtk(np.ascontiguousarray(values), deep=True)
    made.SetName(name)
    for index, component in enumerate(names):
        made.SetComponentName(index, component)
    return made


def grid(stress, *, as_tensor):
    made, points = vtkUnstructuredGrid(), vtkPoints()
    points.SetData(array("Points", POINTS))
    made.SetPoints(points)
    made.InsertNextCell(10, 4, [3, 4, 5, 6])
    made.InsertNextCell(13, 6, range(6))
    made.GetPointData().AddArray(array("node_label", np.array([70, 10, 30, 20, 60, 50, 40], np.int32)))
    (made.GetPointData().SetTensors if as_tensor else made.GetPointData().AddArray)(stress)
    return made


def crowded_grid():
    """Stress in Abaqus's order, known only by its names, among arrays that a reader must pass over."""
    names = ("S11", "S22", "S33", "S12", "S13", "S23")
    made = grid(array("Nodal stress", STRESS[:, [0, 1, 2, 3, 5, 4]], names), as_tensor=False)
    made.GetPointData().SetVectors(array("U", POINTS.astype(np.float32) / 8))
    made.GetFieldData().AddArray(array("TimeValue", np.array([2.5])))
    parts, flags = vtkStringArray(), vtkBitArray()
    parts.SetName("part")
    flags.SetName("is_deleted")
    for part in ("", "a long name " * 6):
        parts.InsertNextValue(part)
        flags.InsertNextValue(0)
    made.GetCellData().AddArray(parts)
    made.GetCellData().AddArray(flags)
    made.GetPointData().AddArray(array("temperature", np.full(7, 20, np.int16)))
    return made


class Series(VTKPythonAlgorithmBase):
    def __init__(self):
        super().__init__(nInputPorts=0, outputType="vtkUnstructuredGrid")

    def RequestInformation(self, request, inputs, outputs):
        outputs.GetInformationObject(0).Set(Pipeline.TIME_STEPS(), [0.0, 1.0, 2.0], 3)
        outputs.GetInformationObject(0).Set(Pipeline.TIME_RANGE(), [0.0, 2.0], 2)
        return 1

    def RequestData(self, request, inputs, outputs):
        time = outputs.GetInformationObject(0).Get(Pipeline.UPDATE_TIME_STEP())
        output = vtkUnstructuredGrid.GetData(outputs)
        output.ShallowCopy(grid(array("S", FACTORS[int(time)] * STRESS), as_tensor=True))
        output.GetInformation().Set(output.DATA_TIME_STEP(), time)
        return 1


def write(writer, name, source, **settings):
    writer.SetFileName(name)
    if isinstance(source, Series):
        writer.SetInputConnection(source.GetOutputPort())
    else:
        writer.SetInputData(source)
    for key, value in settings.items():
        getattr(writer, f"Set{key}")(value)
    writer.Write()


os.chdir(sys.argv[1])
MODES = {"ascii": (0, 1), "inline": (1, 1), "base64": (2, 1), "raw": (2, 0)}
for mode, packing, bits, order in product(
    MODES, ("plain", "zlib", "lz4", "lzma"), (32, 64), ("big", "little")
):
    write(
        vtkXMLUnstructuredGridWriter(),
        f"{mode}_{packing}_{bits}_{order}.vtu",
        crowded_grid(),
        DataMode=MODES[mode][0],
        EncodeAppendedData=MODES[mode][1],
        CompressorType=("plain", "zlib", "lz4", "lzma").index(packing),
        HeaderType=bits,
        ByteOrder=("big", "little").index(order),
        BlockSize=168,  # the stress fills exactly two blocks
    )
for (code, mode), version in product(enumerate(("ascii", "binary"), 1), (42, 51)):
    for name, source in {
        "named": crowded_grid(),
        "tensors6": grid(array("S", STRESS), as_tensor=True),
        "tensors": grid(array("S", STRESS[:, [0, 3, 5, 3, 1, 4, 5, 4, 2]]), as_tensor=True),
    }.items():
        write(
            vtkUnstructuredGridWriter(),
            f"{name}_{mode}_{version}.vtk",
            source,
            FileType=code,
            FileVersion=version,
        )
for version, writer in ((2, vtkXdmfWriter), (3, vtkXdmf3Writer)):
    for name, as_tensor in (("array", False), ("tensor", True)):
        write(writer(), f"{name}_{version}.xmf", grid(array("S", STRESS), as_tensor=as_tensor))
    write(writer(), f"heavy_{version}.xmf", grid(array("S", STRESS), as_tensor=True), LightDataLimit=1)
    write(writer(), f"series_{version}.xmf", Series(), WriteAllTimeSteps=True, LightDataLimit=1000)
