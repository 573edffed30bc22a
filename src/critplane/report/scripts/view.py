"""Open a fatigue map of critplane in ParaView 5.11 or later.

paraview --script=view.py             opens the map
pvpython view.py picture.png [NAME]   saves a picture, of the worst criterion or the one named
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
FONT = 20 if IS_PICTURE else 13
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


def field_of(entry: Entry, quantity: str | None = None) -> str:
    return f"{entry['name']}_{quantity or entry['quantity']}"


def require_same_run(reader: Any, path: Path) -> None:
    """The labels are in this script, and must not be put on another run's map."""
    grid = pv.servermanager.Fetch(reader)
    for entry in SCENE["maps"]:
        values = grid.GetPointData().GetArray(field_of(entry))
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


def height(point: Vector, axis: Vector, origin: Vector = (0, 0, 0)) -> float:
    return sum((at - start) * step for at, start, step in zip(point, origin, axis))


def new_view() -> Any:
    view = pv.CreateRenderView()
    view.UseColorPaletteForBackground, view.Background = 0, [1, 1, 1]
    view.OrientationAxesLabelColor, view.CameraParallelProjection = INK, 1
    view.KeyLightWarmth = view.FillLightWarmth = 0.5  # white light, which leaves the colours as they are
    return view


def aim(view: Any, axes: list[Vector], at: Vector, half_height: float) -> None:
    view.CameraFocalPoint, view.CameraViewUp = at, axes[1]
    view.CameraPosition, view.CameraParallelScale = moved(at, axes[2], 2 * SCENE["size"]), half_height
    view.CenterOfRotation = at


def show(source: Any, view: Any, **properties: Any) -> Any:
    display = pv.Show(source, view)
    for name, value in properties.items():
        setattr(display, name, value)
    return display


def show_plain(source: Any, view: Any, colour: Vector, **properties: Any) -> Any:
    return show(
        source, view, ColorArrayName=["POINTS", ""], AmbientColor=colour, DiffuseColor=colour, **properties
    )


def colours_of(entry: Entry) -> Any:
    table = pv.GetColorTransferFunction(field_of(entry))
    table.AutomaticRescaleRangeMode, table.ColorSpace = "Never", "RGB"
    table.RGBPoints, table.NanColor = SCENE["colours"], SCENE["no_result"]
    table.UseLogScale = SCENE["is_logarithmic"]
    table.NumberOfTableValues = 840  # the limit then falls between two colours, on every scale
    return table


def show_map(source: Any, view: Any, entry: Entry) -> Any:
    colouring = {"ColorArrayName": ["POINTS", field_of(entry)], "LookupTable": colours_of(entry)}
    return show(source, view, Representation="Surface", PointSize=10, Ambient=0.42, Diffuse=0.62, **colouring)


def show_legend(view: Any, entry: Entry) -> None:
    bar = pv.GetScalarBar(colours_of(entry), view)
    bar.Title, bar.ComponentTitle = plain(f"{entry['quantity']} ({SCENE['scale_remark']})"), ""
    bar.UseCustomLabels, bar.CustomLabels, bar.AddRangeLabels = 1, SCENE["ticks"], 0
    bar.AutomaticLabelFormat, bar.LabelFormat = 0, "%g" if pv.GetParaViewVersion().major < 6 else "{:g}"
    bar.TitleColor = bar.LabelColor = INK
    bar.TitleFontSize = bar.LabelFontSize = FONT - 2
    bar.AutoOrient, bar.Orientation, bar.WindowLocation = 0, "Horizontal", "Lower Center"
    bar.ScalarBarLength, bar.Visibility = 0.55, 1


def show_text(name: str, lines: list, view: Any) -> None:
    text = pv.Text(Text="\n".join(map(plain, lines)), registrationName=name)
    placing = {"WindowLocation": "Upper Left Corner", "Justification": "Left"}
    show(text, view, Color=INK, FontSize=FONT, **placing)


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


def show_labels(entry: Entry, view: Any) -> None:
    """Each stands off the part, towards the eye, on a line to its node."""
    (right, up, toward), size, leaders = SCENE["axes"], SCENE["size"], []
    middle = height(SCENE["middle"], right)
    taken: dict[int, list[float]] = {1: [], -1: []}
    for number, spot in enumerate(entry["spots"], 1):
        across, level = height(spot["at"], right), height(spot["at"], up)
        side, rise = 1 if across >= middle else -1, 0.04 * size
        while any(abs(level + rise - other) < 0.05 * size for other in taken[side]):
            rise += 0.01 * size
        taken[side].append(level + rise)
        end = moved(
            moved(spot["at"], right, middle + side * 0.5 * max(SCENE["extent"][0], 0.3 * size) - across),
            up,
            rise,
        )
        leaders.append([spot["at"], end])
        text = f" {number}: {spot['label']} " + "\n (out of sight) " * spot["is_hidden"]
        label = pv.Text(Text=text, registrationName=f"hot spot {number}")
        placing = {"BillboardPosition": moved(end, toward, 0.01 * size), "VerticalJustification": "Center"}
        font = {"FontSize": FONT - 3} if spot["is_hidden"] else {"FontSize": FONT + 1, "Bold": 1}
        placing["Justification"] = "Left" if side > 0 else "Right"
        show(label, view, TextPropMode="Billboard 3D Text", Color=INK, **font, **placing)
    if leaders:
        show_plain(polylines("leaders", leaders), view, INK, LineWidth=1.5)


def discs(name: str, source: Any, normals: str, radius: float) -> Any:
    """Discs across the vectors `normals`."""
    glyphs = pv.Glyph(Input=source, GlyphType="Cylinder", registrationName=name)
    glyphs.GlyphType.Height, glyphs.GlyphType.Radius, glyphs.GlyphType.Resolution = 0.02, 0.5, 40
    glyphs.GlyphTransform.Rotate = [0, 0, 90]  # a glyph's x axis follows the vector
    glyphs.OrientationArray, glyphs.ScaleArray = ["POINTS", normals], ["POINTS", "No scale array"]
    glyphs.ScaleFactor, glyphs.GlyphMode = 2 * radius, "All Points"
    return glyphs


def nodes_between(name: str, cloud: Any, field: str, low: float, high: float) -> Any:
    return pv.Threshold(
        Input=cloud, Scalars=["POINTS", field], LowerThreshold=low, UpperThreshold=high, registrationName=name
    )


def show_planes(entry: Entry, cloud: Any, views: Sequence[Any]) -> list[str]:
    """At the hot spots. Those of all hot nodes are ready to be switched on."""
    if not (entry["has_planes"] and entry["spots"]):
        return []
    normals = field_of(entry, "normal")
    spots = pv.ProgrammableSource(registrationName="hot spots")
    spots.Script = f"""from vtkmodules.vtkCommonCore import vtkDoubleArray, vtkPoints
points, normals, output = vtkPoints(), vtkDoubleArray(), self.GetPolyDataOutput()
points.SetDataTypeToDouble()
normals.SetName("normal")
normals.SetNumberOfComponents(3)
for at, normal in {[(spot["at"], spot["normal"]) for spot in entry["spots"]]!r}:
    points.InsertNextPoint(at)
    normals.InsertNextTuple(normal)
output.SetPoints(points)
output.GetPointData().AddArray(normals)
"""
    spots.UpdatePipeline()
    radii = 0.025 * SCENE["size"], 0.12 * SCENE["close_up"]["width"]
    for name, view, radius in zip(("critical planes", "critical planes, close"), views, radii):
        show_plain(discs(name, spots, "normal", radius), view, PLANE, Ambient=0.6, Diffuse=0.5, Opacity=0.75)
    hot = nodes_between("hot nodes", cloud, field_of(entry), entry["hot"], sys.float_info.max)
    discs("critical planes at hot nodes", hot, normals, radii[1] / 6)
    return ["blue discs: critical planes"]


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
        marks.Function = "+".join(f'("{field_of(entry, "flags")}" == {value})' for value in flag["values"])
        nodes = nodes_between(flag["name"], marks, "flagged", 0.5, 1.5)
        size = 5 if flag["count"] > WIDESPREAD * SCENE["nodes"] else 10
        for view in views[:1] if SCENE["close_up"]["cut"] else views:
            colour = FLAGGED if has_result else SCENE["no_result"]
            show_plain(nodes, view, colour, Representation="Points", PointSize=size, Ambient=1, Diffuse=0)
    return lines


def show_close_up(reader: Any, entry: Entry, view: Any) -> list[str]:
    """This and the like return their lines of the key."""
    close, source = SCENE["close_up"], reader
    if close["cut"]:
        source = pv.Clip(Input=reader, ClipType="Plane", Invert=1, registrationName="cut along the path")
        # A hair behind the path, which would otherwise be half buried.
        source.ClipType.Origin = moved(close["at"], close["cut"], -0.004 * close["width"])
        source.ClipType.Normal = close["cut"]
    show_map(source, view, entry)
    paths = [
        path
        for path in entry["paths"]
        if abs(height(path[0], close["cut"], close["at"])) < 0.05 * close["width"]
    ]
    if paths:
        show_plain(polylines("averaging paths, close", paths), view, PATH, LineWidth=2.5)
    return ["black lines: averaging paths"] * bool(paths)


def build(name: str | None = None) -> Any:
    """Returns the layout."""
    entries = {entry["name"]: entry for entry in SCENE["maps"]}
    if name is not None and name not in entries:
        raise RuntimeError(f"there is no map {name!r}. Choose from: {', '.join(entries)}.")
    entry, path = entries[name or next(iter(entries))], find_result()
    pv._DisableFirstRenderCameraReset()
    reader = read(path)
    require_same_run(reader, path)
    for other in entries.values():  # so that any of them can be chosen from ParaView's list of fields
        colours_of(other)

    layout, views = pv.CreateLayout(path.name), (new_view(), new_view())
    layout.SplitHorizontal(0, 0.62)
    for place, view in enumerate(views, 1):
        layout.AssignView(place, view)
    whole, close = views
    width, height = SCENE["extent"]
    half_height = max(0.66 * height, 0.68 * width)  # with room for the labels and the legend
    aim(whole, SCENE["axes"], moved(SCENE["middle"], SCENE["axes"][1], -0.05 * half_height), half_height)
    close.OrientationAxesVisibility = 0
    aim(close, SCENE["close_up"]["axes"], SCENE["close_up"]["at"], 0.7 * SCENE["close_up"]["width"])

    cloud = pv.ConvertToPointCloud(Input=reader, CellGenerationMode="Vertex cells", registrationName="nodes")
    show_map(reader, whole, entry)
    show_legend(whole, entry)
    show_labels(entry, whole)
    if entry["paths"]:  # within the part, so they show once it is cut or made translucent
        show_plain(polylines("averaging paths", entry["paths"]), whole, PATH)
    key = show_flags(entry, cloud, views) + show_planes(entry, cloud, views)
    key += show_close_up(reader, entry, close)
    worst = [f"greatest {spot['label']}, at {spot['name']}" for spot in entry["spots"][:1]]
    title = f"{entry['name']} {entry['quantity']}"
    show_text("title", [title, *worst, *key], whole)
    pv.SetActiveView(whole)
    pv.SetActiveSource(reader)
    return layout


def main(arguments: list[str]) -> None:
    layout = build(*arguments[1:2] if IS_PICTURE else ())
    if IS_PICTURE:
        layout.SetSize(*PICTURE_SIZE)
        pv.SaveScreenshot(arguments[0], layout, ImageResolution=PICTURE_SIZE)
    else:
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
