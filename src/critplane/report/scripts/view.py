"""Open a fatigue map of critplane in ParaView 5.11 or later.

paraview --script=view.py             opens the map
pvpython view.py picture.png [NAME]   saves a picture, of the worst criterion or the map named
"""

from __future__ import annotations

import builtins
import math
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from types import FunctionType
from typing import Any

from paraview import simple as pv

Entry = dict[str, Any]
Vector = Sequence[float]

SCENE: Entry = {}

PICTURE_SIZE = [1600, 900]
IS_PICTURE = len(sys.argv) > 1 and sys.argv[1].lower().endswith((".png", ".jpg"))
FONT = 20 if IS_PICTURE else 14
INK, PLANE, PATH, FLAGGED = [0.1, 0.12, 0.16], [0.1, 0.25, 0.75], [0.0, 0.0, 0.0], [0.75, 0.0, 0.85]
WIDESPREAD = 0.02  # a flag on a greater share of the nodes gets finer dots, so as not to hide the map


def find_result() -> Path:
    names: list[Any] = [globals().get("__file__")]
    # ParaView's own window does not tell a script its name. On Linux its command line does.
    if (command := Path("/proc/self/cmdline")).is_file():
        words = os.fsdecode(command.read_bytes()).replace("\0--script=", "\0--script\0").split("\0")
        names += [name for option, name in zip(words, words[1:]) if option == "--script"]  # noqa: RUF007
    folders = [Path(name).resolve().parent for name in names if name and Path(name).is_file()]
    for folder in folders[:1] if names[0] else [*folders, Path.cwd(), Path(SCENE["written_in"])]:
        if (path := folder / SCENE["result"]).is_file():
            return path.resolve()
    raise RuntimeError(f"{SCENE['result']} is not found. Keep it with this script, and start in that folder.")


def read(path: Path) -> Any:
    suffix = path.suffix.lower()
    if suffix == ".vtu":
        reader = pv.XMLUnstructuredGridReader(FileName=[str(path)], registrationName=path.name)
    elif suffix in (".xdmf", ".xmf"):
        reader = pv.Xdmf3ReaderS(FileName=[str(path)], registrationName=path.name)
    else:
        reader = pv.VTKHDFReader(FileName=[str(path)], registrationName=path.name)
    reader.UpdatePipeline()
    return reader


def require_same_run(reader: Any, path: Path) -> None:
    """The labels are in this script, and must not be put on another run's map."""
    grid = pv.servermanager.Fetch(reader)
    for entry in SCENE["maps"]:
        values = grid.GetPointData().GetArray(entry["field"])
        is_same = values is not None and values.GetNumberOfTuples() == SCENE["nodes"]
        for spot in entry["spots"] if is_same else ():
            is_same &= math.isclose(values.GetTuple1(spot["node"]), float(spot["value"]), rel_tol=1e-6)
        if not is_same:
            raise RuntimeError(
                f"{path} is not the result that this script was written for. Run the job again."
            )


def plain(text: str) -> str:
    """VTK would take $ and | for mathematics, and a line break would start a line of its own."""
    text = "".join(letter if letter.isprintable() else "?" for letter in text)
    return text.replace("$", "\\$").replace("|", "\N{BROKEN BAR}")


def moved(point: Vector, direction: Vector, distance: float) -> Vector:
    return [start + distance * step for start, step in zip(point, direction)]


def new_view(camera: Entry) -> Any:
    view = pv.CreateRenderView()
    view.UseColorPaletteForBackground, view.Background = 0, [1, 1, 1]
    view.OrientationAxesLabelColor, view.CameraParallelProjection = INK, 1
    view.KeyLightWarmth = view.FillLightWarmth = 0.5  # white light, which leaves the colours as they are
    view.KeyLightElevation, view.KeyLightAzimuth = 10, -25  # from beside the eye, so no underside is dark
    view.CameraFocalPoint = view.CenterOfRotation = camera["at"]
    view.CameraPosition = moved(camera["at"], camera["axes"][2], 2 * SCENE["size"])
    view.CameraViewUp, view.CameraParallelScale = camera["axes"][1], camera["height"] / 2
    return view


def show(source: Any, view: Any, **properties: Any) -> Any:
    display = pv.Show(source, view)
    for name, value in properties.items():
        setattr(display, name, value)
    return display


def show_plain(source: Any, view: Any, colour: Vector, **properties: Any) -> Any:
    unlit = {"AmbientColor": colour, "DiffuseColor": colour, "Ambient": 1, "Diffuse": 0}
    return show(source, view, ColorArrayName=["POINTS", ""], **unlit, **properties)


def colours_of(entry: Entry) -> Any:
    table = pv.GetColorTransferFunction(entry["field"])
    table.AutomaticRescaleRangeMode, table.ColorSpace = "Never", "RGB"
    table.RGBPoints, table.NanColor = entry["colours"], SCENE["no_result"]
    table.UseLogScale = entry["is_logarithmic"]
    table.NumberOfTableValues = SCENE["colour_steps"]
    return table


def show_map(source: Any, view: Any, entry: Entry, style: str = "Surface") -> Any:
    colouring = {"ColorArrayName": ["POINTS", entry["field"]], "LookupTable": colours_of(entry)}
    lighting = {"Ambient": 0.66, "Diffuse": 0.38, "EdgeColor": [0.35, 0.38, 0.42]}
    return show(source, view, Representation=style, PointSize=10, **colouring, **lighting)


def show_legend(view: Any, entry: Entry) -> None:
    bar = pv.GetScalarBar(colours_of(entry), view)
    bar.Title, bar.ComponentTitle = plain(entry["legend"]), ""
    bar.UseCustomLabels, bar.CustomLabels, bar.AddRangeLabels = 1, entry["ticks"], 0
    bar.AutomaticLabelFormat, bar.LabelFormat = 0, "%g" if pv.GetParaViewVersion().major < 6 else "{:g}"
    bar.TitleColor = bar.LabelColor = INK
    bar.TitleFontSize = bar.LabelFontSize = FONT - 2
    bar.AutoOrient, bar.Orientation, bar.WindowLocation = 0, "Horizontal", "Lower Center"
    bar.ScalarBarLength, bar.Visibility = 0.55, 1


def show_text(name: str, lines: list, view: Any, **properties: Any) -> Any:
    text = pv.Text(Text="\n".join(map(plain, lines)), registrationName=name)
    return show(text, view, **properties, Color=INK, FontSize=FONT - 2)


def show_title(name: str, lines: list, view: Any) -> None:
    backing = {"ShowBorder": "Always", "BackgroundColor": [1, 1, 1, 0.9], "BorderThickness": 0, "Padding": 4}
    show_text(name, lines, view, WindowLocation="Upper Left Corner", Justification="Left", **backing)


def polylines(name: str, lines: list) -> Any:
    """Its script holds numbers only, and is kept in a saved state."""
    source = pv.ProgrammableSource(registrationName=name)
    source.Script = f"""from vtkmodules.vtkCommonCore import vtkPoints
points, output = vtkPoints(), self.GetPolyDataOutput()
points.SetDataTypeToDouble()
output.Allocate()
for line in {lines!r}:
    output.InsertNextCell(4, len(line), [points.InsertNextPoint(point) for point in line])
output.SetPoints(points)
"""
    return source


def show_labels(labels: list, view: Any) -> None:
    style = {"TextPropMode": "Billboard 3D Text", "Justification": "Right", "VerticalJustification": "Bottom"}
    for label in labels:
        text = f"({label['text']})" if label["is_hidden"] else label["text"]
        display = show_text(label["text"], [text], view, **style, BillboardPosition=label["at"])
        display.Justification = "Center"  # which ParaView 5.11 heeds only as a change
        display.Bold = not label["is_hidden"]
    if labels:
        show_plain(polylines("leaders", [label["leader"] for label in labels]), view, INK, LineWidth=1.5)


def nodes_between(name: str, cloud: Any, field: str, low: float, high: float) -> Any:
    return pv.Threshold(
        Input=cloud, Scalars=["POINTS", field], LowerThreshold=low, UpperThreshold=high, registrationName=name
    )


def ring(spot: Entry, radius: float) -> list:
    first, second, _ = spot["plane"]
    angles = [step * math.pi / 24 for step in range(49)]
    return [
        moved(moved(spot["at"], first, radius * math.cos(a)), second, radius * math.sin(a)) for a in angles
    ]


def show_planes(entry: Entry, cloud: Any, views: Sequence[Any]) -> list[str]:
    """Rings, which leave the hot spots in sight. Discs at all hot nodes are ready to be switched on."""
    spots, close = [spot for spot in entry["spots"] if "plane" in spot], entry["close_up"]
    if not spots:
        return []
    rings = polylines("critical planes", [ring(spot, 0.022 * SCENE["size"]) for spot in spots])
    for view in views[:-1]:
        show_plain(rings, view, PLANE, LineWidth=2.5)
    if near := [ring(spot, 0.2 * close["height"]) for spot in spots if spot["at"] == close["at"]]:
        show_plain(polylines("critical plane, close", near), views[-1], PLANE, LineWidth=3)

    hot = nodes_between("hot nodes", cloud, entry["field"], entry["hot"], sys.float_info.max)
    discs = pv.Glyph(Input=hot, GlyphType="Cylinder", registrationName="critical planes at hot nodes")
    discs.GlyphType.Height, discs.GlyphType.Radius, discs.GlyphType.Resolution = 0.02, 0.5, 40
    discs.GlyphTransform.Rotate = [0, 0, 90]  # a glyph's x axis follows the vector
    discs.OrientationArray, discs.ScaleArray = (
        ["POINTS", f"{entry['of']}_normal"],
        ["POINTS", "No scale array"],
    )
    discs.ScaleFactor, discs.GlyphMode = 0.04 * close["height"], "All Points"
    return ["blue rings: critical planes"]


def show_flags(entry: Entry, cloud: Any, views: Sequence[Any]) -> list[str]:
    """Nodes without a result are grey already."""
    lines = []
    for flag in entry["flags"]:
        has_result = flag["name"] not in ("INVALID_STRESS", "NOT_ASSESSED")
        lines.append(
            f"{'purple dots' if has_result else 'grey'}: {flag['name']}, at {flag['count']} of the nodes"
        )
        if flag["name"] == "NOT_ASSESSED":
            continue
        marks = pv.Calculator(
            Input=cloud, ResultArrayName="flagged", registrationName=f"{flag['name']} or not"
        )
        marks.Function = "+".join(f'("{entry["of"]}_flags" == {value})' for value in flag["values"])
        nodes = nodes_between(flag["name"], marks, "flagged", 0.5, 1.5)
        size = 5 if flag["count"] > WIDESPREAD * SCENE["nodes"] else 10
        for view in views[:-1] if entry["close_up"]["cut"] else views:
            colour = FLAGGED if has_result else SCENE["no_result"]
            show_plain(nodes, view, colour, Representation="Points", PointSize=size)
    return lines


def show_close_up(reader: Any, entry: Entry, view: Any) -> list[str]:
    """This and the like return their lines of the key."""
    close, source, paths = entry["close_up"], reader, entry["paths"]
    if close["cut"]:
        origin, normal = close["cut"]
        source = pv.Clip(Input=reader, ClipType="Plane", Invert=1, registrationName="cut open")
        source.ClipType.Origin, source.ClipType.Normal = origin, normal
        offsets = [sum((a - b) * n for a, b, n in zip(path[0], origin, normal)) for path in paths]
        paths = [path for path, offset in zip(paths, offsets) if abs(offset) < 0.05 * close["height"]]
    # A cut splits the elements, and would show edges that the mesh does not have.
    show_map(source, view, entry, "Surface" if close["cut"] else "Surface With Edges")
    marker = {"at": moved(close["at"], close["axes"][2], 0.04 * close["height"]), "plane": close["axes"]}
    show_plain(polylines("node, close", [ring(marker, 0.025 * close["height"])]), view, INK, LineWidth=2)
    show_title("title, close", [entry["close_title"], *(["cut open"] if close["cut"] else [])], view)
    if not paths:
        return []
    show_plain(polylines("averaging paths, close", paths), view, PATH, LineWidth=2.5)
    return ["black lines: averaging paths"]


def build(entry: Entry, reader: Any, cloud: Any, edges: Any) -> tuple[Any, Any]:
    """A layout and its first view, of the whole part. On the right are the other side, and the close view."""
    layout = pv.CreateLayout(entry["field"])
    views = [new_view(camera) for camera in (*entry["sides"], entry["close_up"])]
    layout.SplitHorizontal(0, 0.6)
    if len(views) == 3:
        layout.SplitVertical(2, 0.5)
    for place, view in zip((1, 5, 6) if len(views) == 3 else (1, 2), views):
        layout.AssignView(place, view)
    for side, view in zip(entry["sides"], views):
        show_map(reader, view, entry)
        show_plain(edges, view, [0.4, 0.43, 0.48])
        show_labels(side["labels"], view)
    show_legend(views[0], entry)
    if entry["paths"]:  # within the part, so they show once it is cut or made translucent
        show_plain(polylines("averaging paths", entry["paths"]), views[0], PATH)
    key = show_flags(entry, cloud, views) + show_planes(entry, cloud, views)
    key += show_close_up(reader, entry, views[-1])
    if any(label["is_hidden"] for label in entry["sides"][0]["labels"]):
        key.append("in brackets: hidden from both sides")
    show_title("title", [entry["title"], *entry["caption"], *key], views[0])
    return layout, views[0]


def main(arguments: list[str]) -> None:
    entries = {entry["name"]: entry for entry in SCENE["maps"]}
    name = arguments[1] if IS_PICTURE and arguments[1:] else next(iter(entries))
    if name not in entries:
        raise RuntimeError(f"there is no map {name!r}. Choose from: {', '.join(entries)}.")
    pv._DisableFirstRenderCameraReset()
    reader = read(path := find_result())
    require_same_run(reader, path)
    for entry in entries.values():  # so that any of them can be chosen from ParaView's list of fields
        colours_of(entry)
    cloud = pv.ConvertToPointCloud(Input=reader, CellGenerationMode="Vertex cells", registrationName="nodes")
    surface = pv.ExtractSurface(Input=reader, registrationName="surface")
    edges = pv.FeatureEdges(Input=surface, FeatureAngle=40, registrationName="sharp edges")
    layout, view = build(entries[name], reader, cloud, edges)
    if IS_PICTURE:
        layout.SetSize(*PICTURE_SIZE)
        pv.SaveScreenshot(arguments[0], layout, ImageResolution=PICTURE_SIZE)
        return
    if defects := entries.get(f"{name}_allowable_defect_size"):
        build(defects, reader, cloud, edges)
    pv.SetActiveView(view)
    pv.SetActiveSource(reader)
    pv.RenderAllViews()


def isolated(shared: dict[str, Any]) -> dict[str, Any]:
    """This script's names, out of __main__, which programmable sources fill with their own sum and max."""
    own = {name: value for name, value in shared.items() if name[0] == "_" or not hasattr(builtins, name)}
    for name, value in own.items():
        if isinstance(value, FunctionType) and value.__globals__ is shared:
            own[name] = FunctionType(value.__code__, own, name, value.__defaults__)
            own[name].__kwdefaults__ = value.__kwdefaults__
    return own


isolated(globals())["main"](sys.argv[1:])
