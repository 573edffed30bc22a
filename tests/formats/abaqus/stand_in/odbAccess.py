"""A stand-in for the documented part of Abaqus's odbAccess, for Python 2.7 and 3. Its database is JSON."""

import json

import numpy as np

COMPONENTS = {3: ("S11", "S22", "S12"), 6: ("S11", "S22", "S33", "S12", "S13", "S23")}


class OdbError(Exception):
    pass


class Thing:
    def __init__(self, **members):
        self.__dict__.update(members)


class Repository:
    """Not a dict: it cannot be iterated."""

    def __init__(self, pairs=()):
        self._pairs = list(pairs)

    def keys(self):
        return [name for name, _ in self._pairs]

    def __getitem__(self, name):
        return dict(self._pairs)[name]


class Refusing(Thing):
    def __getattr__(self, name):
        if name in ("data", "localCoordSystem", "conjugateData"):
            raise OdbError("the data are in double precision")
        raise AttributeError(name)


class FieldOutput:
    def __init__(self, blocks, instances, options, element=None):
        self._blocks, self._instances, self._options, self._element = blocks, instances, options, element
        self.locations = [Thing(position="INTEGRATION_POINT")]
        self.componentLabels = COMPONENTS[6]
        self.isComplex = bool(options.get("complex"))

    def getSubset(self, position=None, region=None):
        blocks = [block for block in self._blocks if position in (None, block["position"])]
        return FieldOutput(blocks, self._instances, self._options, region)

    @property
    def bulkDataBlocks(self):
        return [self._bulk(block) for block in self._blocks]

    @property
    def values(self):
        return [
            self._value(block, row)
            for block in self._blocks
            for row, label in enumerate(block["elements"])
            if not self._element
            or (self._element.instanceName, self._element.label) == (block["instance"], label)
        ]

    def _common(self, block):
        number = block["section_point"]
        return {
            "instance": self._instances[block["instance"]],
            "sectionPoint": Thing(number=number) if number else None,
            "type": "TENSOR_3D_SURFACE" if number else "TENSOR_3D_FULL",
        }

    def _bulk(self, block):
        at_nodes, numbers = block["position"] == "ELEMENT_NODAL", np.array(block["numbers"])
        members = self._common(block)
        members.update(
            elementLabels=np.array(block["elements"]),
            nodeLabels=numbers if at_nodes else None,
            integrationPoints=None if at_nodes else numbers,
            componentLabels=COMPONENTS[len(block["values"][0])],
        )
        if self._options.get("double"):
            return Refusing(**members)
        data, turns = np.array(block["values"], np.float32), None
        if block["quaternions"]:
            turns = np.array(block["quaternions"], np.float32) * ([self._options.get("sense", 1)] * 3 + [1])
        return Thing(data=data, conjugateData=-2 * data, localCoordSystem=turns, **members)

    def _value(self, block, row):
        at_nodes, is_double = block["position"] == "ELEMENT_NODAL", self._options.get("double")
        members, suffix = self._common(block), "Double" if is_double else ""
        members["data" + suffix] = block["values"][row]
        members["localCoordSystem" + suffix] = block["axes"] and block["axes"][row]
        return Refusing(
            precision="DOUBLE_PRECISION" if is_double else "SINGLE_PRECISION",
            elementLabel=block["elements"][row],
            nodeLabel=block["numbers"][row] if at_nodes else None,
            integrationPoint=None if at_nodes else block["numbers"][row],
            **members
        )  # fmt: skip


def _instance(name, stored):
    nodes = [Thing(label=label, coordinates=point, instanceName=name) for label, point in stored["nodes"]]
    elements = [
        Thing(label=label, type=kind, connectivity=tuple(joined), instanceName=name)
        for label, kind, joined in stored["elements"]
    ]
    return Thing(
        name=name,
        nodes=nodes,
        elements=elements,
        nodeSets=Repository(),
        elementSets=Repository([("FIRST", Thing(elements=elements[:1]))]),
        sectionAssignments=[
            Thing(sectionName=section, region=Thing(elements=[element]))
            for section, element in zip(stored["sections"], elements)  # noqa: B905
        ],
        getElementFromLabel={element.label: element for element in elements}.get,
    )


def _displacements(stored, instances, is_double):
    """`stored` holds the labels and the values of each instance."""
    blocks, values = [], []
    for name, labels, rows in stored:
        members = {"instance": instances[name], "nodeLabels": np.array(labels)}
        blocks.append(Refusing(**members) if is_double else Thing(data=np.array(rows, np.float32), **members))
        values += [
            Refusing(instance=instances[name], nodeLabel=label, precision="DOUBLE_PRECISION", dataDouble=row)
            for label, row in zip(labels, rows)  # noqa: B905
        ]
    return Thing(bulkDataBlocks=blocks, values=values)


def _step(number, stored, instances, options):
    frames = [
        Thing(
            incrementNumber=frame["increment"],
            description=frame["description"],
            domain=stored["domain"],
            loadCase=Thing(name=frame["case"]) if frame["case"] else None,
            fieldOutputs=Repository(
                [("S", FieldOutput(frame["blocks"], instances, options))] * bool(frame["blocks"])
                + [("U", _displacements(frame.get("U", []), instances, options.get("double")))]
                * ("U" in frame)
            ),
        )
        for frame in stored["frames"]
    ]
    return Thing(
        name=stored["name"],
        number=number,
        nlgeom=stored["nlgeom"],
        procedure=stored["procedure"],
        frames=frames,
    )


def _load(path):
    with open(path) as file:
        return json.load(file)


def isUpgradeRequiredForOdb(upgradeRequiredOdbPath):
    return _load(upgradeRequiredOdbPath)["options"].get("old", False)


def upgradeOdb(existingOdbPath, upgradedOdbPath):
    stored = _load(existingOdbPath)
    stored["options"]["old"] = False
    with open(upgradedOdbPath, "w") as file:
        json.dump(stored, file)


def openOdb(path, readOnly=False):
    assert readOnly and not isUpgradeRequiredForOdb(path)
    stored = _load(path)
    instances = Repository((name, _instance(name, each)) for name, each in stored["instances"])
    corners = Thing(nodes=[instances[name].nodes[:1] for name in instances.keys()])  # noqa: SIM118
    return Thing(
        rootAssembly=Thing(
            instances=instances,
            nodes=[Thing(label=1, coordinates=(9, 9, 9), instanceName=None)],
            elements=[Thing(label=1, type="CONN3D2", connectivity=(1, 3), instanceName=None)],
            nodeSets=Repository([(" ALL NODES", corners), ("CORNERS", corners)]),
            elementSets=Repository(),
        ),
        sections=Repository((name, Thing(material=name.upper())) for name in ("iron", "steel")),
        steps=Repository(
            (step["name"], _step(number, step, instances, stored["options"]))
            for number, step in enumerate(stored["steps"], stored["options"].get("first_step", 1))
        ),
        diagnosticData=Thing(jobStatus=stored["options"].get("status", "JOB_STATUS_COMPLETED_SUCCESSFULLY")),
        close=lambda: None,
    )
