"""Export the mesh and the stress of an Abaqus output database for critplane.

    abaqus python export_odb.py part.odb [part.odb.npz]

This file runs in Abaqus's own Python, 2.7 or 3, and needs only NumPy. It opens the database
read-only, and holds two frames at a time. An older database is upgraded in a copy.
"""

from __future__ import print_function

import io
import json
import os
import shutil
import sys
import tempfile
import zipfile
from contextlib import closing

import numpy as np

FORMAT = "critplane-odb-export"
VERSION = 1
ASSEMBLY = "ASSEMBLY"
AXES_TOLERANCE = 1e-4
STATE_TOLERANCE = 1e-4  # of the greatest stress
LABELS = (
    ("elements", "elementLabels", "elementLabel"),
    ("nodes", "nodeLabels", "nodeLabel"),
    ("points", "integrationPoints", "integrationPoint"),
)


class Refusal(Exception):
    pass


class Archive(object):
    def __init__(self, path):
        self.file = zipfile.ZipFile(path, "w", zipfile.ZIP_STORED, allowZip64=True)
        self.count = 0
        self.previous = {}

    def add(self, values, dtype=None):
        """Store an array, and return its name."""
        self.count += 1
        stream = io.BytesIO()
        np.save(stream, np.ascontiguousarray(values, dtype))
        self.file.writestr("%d.npy" % self.count, stream.getvalue())
        return str(self.count)

    def add_labels(self, role, labels):
        """Labels seldom change from frame to frame, and are then stored once."""
        if role not in self.previous or not np.array_equal(self.previous[role][0], labels):
            self.previous[role] = labels, self.add(labels, np.int32)
        return self.previous[role][1]


def text(value):
    return value.decode("utf-8", "replace") if isinstance(value, bytes) else "%s" % (value,)


def items(repository):
    return [(name, repository[name]) for name in repository.keys()]


def instance_name(instance):
    return ASSEMBLY if instance is None else text(instance.name).upper()


# The mesh


def export_mesh(odb, archive):
    root = odb.rootAssembly
    header = {"instances": [], "node_sets": [], "element_sets": [], "sections": []}
    for _, instance in items(root.instances):
        name = instance_name(instance)
        header["instances"].append(export_instance(name, instance, archive))
        for key, sets, attribute in set_kinds(instance):
            for title, members in items(sets):
                labels = member_labels(getattr(members, attribute), name, archive)
                header[key].append({"name": name + "." + text(title), "members": labels})
        for assignment in instance.sectionAssignments:
            header["sections"].append(export_section(odb, assignment, name, archive))
    if ASSEMBLY not in [entry["name"] for entry in header["instances"]]:
        header["instances"].append(export_instance(ASSEMBLY, root, archive))
    for key, sets, attribute in set_kinds(root):
        for title, members in items(sets):
            if not title.startswith(" "):  # such as " ALL NODES"
                labels = member_labels(getattr(members, attribute), ASSEMBLY, archive)
                header[key].append({"name": text(title), "members": labels})
    return header


def set_kinds(owner):
    return ("node_sets", owner.nodeSets, "nodes"), ("element_sets", owner.elementSets, "elements")


def export_instance(name, instance, archive):
    labels, points = [], []
    for node in instance.nodes:
        labels.append(node.label)
        points.append((tuple(node.coordinates) + (0.0,))[:3])
    by_type = {}
    for element in instance.elements:
        nodes = tuple(element.connectivity)
        by_type.setdefault((text(element.type), len(nodes)), []).append((element.label,) + nodes)
    blocks = []
    for (kind, _), rows in sorted(by_type.items()):
        rows = np.array(rows, np.int32)
        blocks.append({"type": kind, "labels": archive.add(rows[:, 0]), "nodes": archive.add(rows[:, 1:])})
    return {
        "name": name,
        "node_labels": archive.add(labels, np.int32),
        "points": archive.add(points, np.float64),
        "elements": blocks,
    }


def member_labels(members, owner, archive):
    """Pairs of an instance and its labels. A set of the assembly has one sequence for each instance."""
    labels = {}
    for entry in members or ():
        for member in [entry] if hasattr(entry, "label") else entry:
            labels.setdefault(text(member.instanceName or owner).upper(), []).append(member.label)
    return [[name, archive.add(labels[name], np.int32)] for name in sorted(labels)]


def export_section(odb, assignment, owner, archive):
    name = assignment.sectionName
    section = odb.sections[name] if name in odb.sections.keys() else None
    return {
        "material": text(getattr(section, "material", None) or name),
        "thickness": text(getattr(section, "thickness", "")),
        "members": member_labels(assignment.region.elements, owner, archive),
    }


# The stress


def stress_blocks(odb, field, constants):
    """Abaqus's own extrapolation to the element nodes, unless that loses elements or their axes."""
    positions = [location.position for location in field.locations]
    at_nodes = blocks_at(odb, field, constants.ELEMENT_NODAL)
    for position in (constants.INTEGRATION_POINT, constants.CENTROID, constants.NODAL):
        if position in positions:
            stored = blocks_at(odb, field, position)
            return at_nodes if at_nodes and covers(at_nodes, stored) else stored
    return at_nodes


def covers(blocks, others):
    def elements(some, instance, with_axes):
        chosen = [
            block for block in some if block["instance"] == instance and ("axes" in block or not with_axes)
        ]
        return np.unique(np.concatenate([np.zeros(0, int)] + [block.get("elements", []) for block in chosen]))

    return not any(
        len(np.setdiff1d(elements(others, instance, with_axes), elements(blocks, instance, with_axes)))
        for instance in set(block["instance"] for block in others)
        for with_axes in (False, True)
    )


def blocks_at(odb, field, position):
    subset = field.getSubset(position=position)
    try:
        blocks = [bulk_block(odb, subset, block) for block in subset.bulkDataBlocks]
    except Exception:  # bulk data is refused in double precision
        blocks = value_blocks(subset)
    for block in blocks:
        block["position"] = text(position)
    return blocks


def bulk_block(odb, subset, bulk):
    """The arrays are copied, since they live only as long as the subset."""
    components = [text(label) for label in bulk.componentLabels]
    block = {
        "instance": instance_name(bulk.instance),
        "section_point": 0 if bulk.sectionPoint is None else int(bulk.sectionPoint.number),
        "components": components,
        "values": np.array(bulk.data).reshape(-1, len(components)),
    }
    for key, attribute, _ in LABELS:
        if is_given(getattr(bulk, attribute)):
            block[key] = np.array(getattr(bulk, attribute)).ravel()
    if subset.isComplex:
        block["imaginary"] = np.array(bulk.conjugateData).reshape(-1, len(components))
    if is_given(bulk.localCoordSystem):
        turns = rotations(np.array(bulk.localCoordSystem, float).reshape(len(block["values"]), -1))
        block["axes"] = in_the_right_sense(turns, odb, subset, bulk, block)
    return block


def is_given(values):
    return values is not None and len(values) > 0


def rotations(quaternions):
    """Matrices from quaternions with the scalar last. Plane elements may have only z and the scalar."""
    if quaternions.shape[1] == 2:
        quaternions = np.column_stack([np.zeros_like(quaternions), quaternions])
    lengths = np.sqrt((quaternions**2).sum(axis=1))[:, None]
    x, y, z, w = (quaternions / np.where(lengths > 0, lengths, 1)).T
    rows = [
        [1 - 2 * (y * y + z * z), 2 * (x * y - z * w), 2 * (x * z + y * w)],
        [2 * (x * y + z * w), 1 - 2 * (x * x + z * z), 2 * (y * z - x * w)],
        [2 * (x * z - y * w), 2 * (y * z + x * w), 1 - 2 * (x * x + y * y)],
    ]
    return np.array(rows).transpose(2, 0, 1)


def in_the_right_sense(turns, odb, subset, bulk, block):
    """Axes as rows. Which way a quaternion turns is settled by the direction cosines of one value."""
    backwards = turns.transpose(0, 2, 1)
    row = int(np.abs(turns - backwards).sum(axis=2).sum(axis=1).argmax())
    element = odb.rootAssembly.instances[bulk.instance.name].getElementFromLabel(int(block["elements"][row]))
    for value in subset.getSubset(region=element).values:
        is_at_row = all(
            getattr(value, single) == block[key][row] for key, _, single in LABELS if key in block
        )
        if is_at_row and section_number(value) == block["section_point"]:
            cosines = direction_cosines(of_precision(value, "localCoordSystem"))
            for axes in (turns, backwards):
                if np.abs(axes[row] - cosines).max() < AXES_TOLERANCE:
                    return axes
    raise Refusal("the two forms of the local axes disagree")


def value_blocks(subset):
    """Slow, but open to every precision."""
    groups = {}
    for value in subset.values:
        data, axes = of_precision(value, "data"), of_precision(value, "localCoordSystem")
        key = (
            instance_name(value.instance),
            section_number(value),
            text(value.type),
            len(data),
            is_given(axes),
        )
        columns = groups.setdefault(key, {})
        columns.setdefault("values", []).append(tuple(data))
        if subset.isComplex:
            columns.setdefault("imaginary", []).append(tuple(of_precision(value, "conjugateData")))
        if is_given(axes):
            columns.setdefault("axes", []).append(direction_cosines(axes))
        for name, _, attribute in LABELS:
            if getattr(value, attribute) is not None:
                columns.setdefault(name, []).append(getattr(value, attribute))
    blocks = []
    for (instance, section_point, kind, width, _), columns in sorted(
        groups.items(), key=lambda item: item[0]
    ):
        block = dict((name, np.array(column)) for name, column in columns.items())
        block.update(
            instance=instance, section_point=section_point, components=components_of(subset, kind, width)
        )
        blocks.append(block)
    return blocks


def components_of(subset, kind, width):
    if width == len(subset.componentLabels):
        return [text(label) for label in subset.componentLabels]
    known = {1: "11", 3: "11 22 12" if kind.endswith("SURFACE") else "", 4: "11 22 33 12"}
    return ["S" + digits for digits in known.get(width, "").split()] or ["?"] * width


def of_precision(value, attribute):
    return getattr(value, attribute + ("Double" if text(value.precision) == "DOUBLE_PRECISION" else ""))


def section_number(value):
    return 0 if value.sectionPoint is None else int(value.sectionPoint.number)


def direction_cosines(given):
    given, cosines = np.array(given, float), np.eye(3)
    cosines[: given.shape[0], : given.shape[1]] = given
    return cosines


def stored(blocks, part, archive):
    entries = []
    for index, block in enumerate(blocks):
        entry = dict((key, block[key]) for key in ("instance", "position", "section_point", "components"))
        entry["values"] = archive.add(block[part])
        for key, _, _ in LABELS:
            if key in block:
                entry[key] = archive.add_labels((index, key), block[key])
        if "axes" in block:
            entry["axes"] = archive.add(block["axes"][:, :2], block["values"].dtype)
        entries.append(entry)
    return entries


# The frames


def analysis_of(step, frame):
    procedure, domain = text(step.procedure).upper(), text(frame.domain)
    if "BUCKLE" in procedure:
        return "BUCKLING"
    if "SPECTRUM" in procedure or "RANDOM" in procedure:
        return "SPECTRUM"
    if domain in ("MODAL", "FREQUENCY"):
        return "MODE" if domain == "MODAL" else "HARMONIC"
    is_perturbation = (
        "PERTURBATION" in procedure or "MODAL DYNAMIC" in procedure or frame.loadCase is not None
    )
    return "PERTURBATION" if is_perturbation else "INSTANT"


def numbered_steps(odb):
    """The database of a restart does not begin with step 1."""
    steps = [step for _, step in items(odb.steps)]
    return list(enumerate(steps, max(int(steps[0].number), 1))) if steps else []


def describe_step(number, step):
    return {
        "number": number,
        "name": text(step.name).upper(),
        "is_general": not len(step.frames)
        or analysis_of(step, step.frames[len(step.frames) - 1]) == "INSTANT",
        "nlgeom": bool(step.nlgeom),
    }


def is_same_state(values, others):
    if [each.shape for each in values] != [each.shape for each in others]:
        return False
    pairs = zip(values, others)  # noqa: B905 (Python 2.7)
    peak = max(np.abs(each).max() for each in values)
    return all(np.abs(one - other).max() <= STATE_TOLERANCE * peak for one, other in pairs)


def displacements(frame, archive):
    if "U" not in frame.fieldOutputs.keys():
        return []
    field = frame.fieldOutputs["U"]
    try:
        blocks = [(each.instance, each.nodeLabels, np.array(each.data)) for each in field.bulkDataBlocks]
        blocks = [
            (instance_name(instance), np.array(labels).ravel(), data) for instance, labels, data in blocks
        ]
    except Exception:  # bulk data is refused in double precision
        rows = {}
        for value in field.values:
            row = (value.nodeLabel,) + (tuple(of_precision(value, "data")) + (0.0,))[:3]
            rows.setdefault(instance_name(value.instance), []).append(row)
        blocks = [(name, np.array(rows[name])[:, 0], np.array(rows[name])[:, 1:]) for name in sorted(rows)]
    entries = []
    for index, (name, labels, data) in enumerate(blocks):
        data = data.reshape(len(labels), -1)
        values = np.column_stack([data, np.zeros(len(data), data.dtype)])[:, :3]  # a plane model has two
        entries.append(
            {
                "instance": name,
                "nodes": archive.add_labels(("U", index), labels),
                "values": archive.add(values),
            }
        )
    return entries


def export_frames(odb, archive, constants, notes):
    frames, state = [], None
    for number, step in numbered_steps(odb):
        for index in range(len(step.frames)):
            frame = step.frames[index]
            analysis = analysis_of(step, frame)
            is_start = index == 0 and frame.incrementNumber == 0 and frame.loadCase is None
            if is_start and analysis != "INSTANT":
                continue  # it is the base state
            name = "%s, %s" % (text(step.name), " ".join(text(frame.description).split()))
            if frame.loadCase is not None and text(frame.loadCase.name) not in name:
                name += ", load case %s" % text(frame.loadCase.name)
            print("Exporting " + name.encode("ascii", "replace").decode("ascii"))
            has_stress = "S" in frame.fieldOutputs.keys()
            blocks = stress_blocks(odb, frame.fieldOutputs["S"], constants) if has_stress else []
            values = [block["values"] for block in blocks]
            if is_start and (not blocks or is_held(values, state, frames)):
                continue
            if is_start:
                notes.append(start_note(frames, step))
            if analysis == "INSTANT" and blocks:
                state = values
            parts = [("values", name)]
            if any("imaginary" in block for block in blocks):
                parts = [("values", name + ", real part"), ("imaginary", name + ", imaginary part")]
                analysis = "HARMONIC"
            for part, title in parts:
                frames.append(
                    {
                        "name": title,
                        "analysis": analysis,
                        "step": number,
                        "blocks": stored(blocks, part, archive),
                    }
                )
            if step.nlgeom and analysis == "INSTANT" and blocks:
                frames[-1]["displacements"] = displacements(frame, archive)
    return frames


def is_held(values, state, frames):
    """Whether a step's first frame adds nothing. Perturbations of the unloaded model stand for that state."""
    if state is not None:
        return is_same_state(values, state)
    return any(frame["blocks"] for frame in frames) and not any(each.any() for each in values)


def start_note(frames, step):
    number = 1 + sum(bool(frame["blocks"]) for frame in frames)
    if number == 1:
        return "Step 1 is the initial state. --steps 2-last leaves it out."
    return "Step %d is the start of %s, which no earlier frame holds." % (number, text(step.name))


def status_warnings(odb):
    """A job that is killed has no time to record that, and its status stays unknown."""
    status = text(getattr(getattr(odb, "diagnosticData", None), "jobStatus", "no status"))
    if "COMPLETED_SUCCESSFULLY" in status:
        return []
    return [
        "the analysis did not complete (%s), so steps may be missing. Finish the job, or choose only "
        "steps that are whole with --steps." % status
    ]


def export(source, target):
    import odbAccess

    if not os.path.isfile(source):
        raise Refusal("there is no such file")
    if os.path.realpath(source) == os.path.realpath(target) or not target.lower().endswith(".npz"):
        raise Refusal("the name of the export must end in .npz")
    status, path = os.stat(source), source
    folder = tempfile.mkdtemp(".partial", os.path.basename(target), os.path.dirname(os.path.abspath(target)))
    try:
        if odbAccess.isUpgradeRequiredForOdb(upgradeRequiredOdbPath=source):
            print("Upgrading a copy, since the database is from an older Abaqus")
            path = os.path.join(folder, "upgraded.odb")
            odbAccess.upgradeOdb(existingOdbPath=source, upgradedOdbPath=path)
        scratch = os.path.join(folder, "export.npz")
        with closing(odbAccess.openOdb(path=path, readOnly=True)) as odb:
            write_archive(odb, scratch, {"bytes": status.st_size, "modified": status.st_mtime})
        if os.path.exists(target):
            os.remove(target)
        os.rename(scratch, target)
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def write_archive(odb, path, source):
    import abaqusConstants

    archive = Archive(path)
    with closing(archive.file):
        header = export_mesh(odb, archive)
        header.update(format=FORMAT, version=VERSION, source=source, notes=[], warnings=status_warnings(odb))
        header["steps"] = [describe_step(number, step) for number, step in numbered_steps(odb)]
        header["frames"] = export_frames(odb, archive, abaqusConstants, header["notes"])
        archive.file.writestr("header.json", json.dumps(header))


def main(arguments):
    if len(arguments) not in (1, 2):
        print("Usage: abaqus python export_odb.py part.odb [part.odb.npz]")
        return 2
    target = arguments[1] if len(arguments) == 2 else arguments[0] + ".npz"
    try:
        export(arguments[0], target)
    except (Refusal, EnvironmentError) as error:
        print("Cannot export %s: %s." % (arguments[0], error))
        return 2
    print("Wrote " + target)
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
