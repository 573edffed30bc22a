"""The mesh in an Abaqus or CalculiX input deck (.inp): parts, placed instances, sets and sections."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from ...errors import InputError, unknown
from ...files import require_file
from ..contents import Contents
from ..damage import damaged, inside
from ..meshes import checked_mesh
from ..registry import reads
from .assembly import ASSEMBLY, Assembly, Instance
from .deck_mesh import Placement, instance_placement, part_mesh
from .deck_sets import DeckSets
from .deck_steps import solver_steps
from .keywords import Keyword, read_keywords
from .supports import support_lines

_NESTING = ("PART", "ASSEMBLY", "INSTANCE")


@dataclass
class _Scope:
    name: str
    keywords: list[Keyword] = field(default_factory=list)
    placement: Placement = field(default_factory=Placement)


@reads(".inp")
def read(path: Path) -> Contents:
    raise InputError("an input deck holds no stress. Name a result file, and give the deck with --mesh.")


def read_deck(path: Path) -> Contents:
    """A mesh without fields. Its `other_files` are the deck and all that it includes."""
    require_file(path)
    with inside(path):
        if path.suffix.lower() != ".inp":
            raise InputError("--mesh takes an Abaqus or CalculiX input deck. Name an .inp file.")
        keywords, files = read_keywords(path)
        scopes = _scopes(keywords)
        meshes = [part_mesh(scope.keywords) for scope in scopes]
        assembly = Assembly(
            [
                Instance(scope.name, mesh.node_labels, scope.placement.of(mesh.points), mesh.blocks)
                for scope, mesh in zip(scopes, meshes, strict=True)
            ]
        )
        if not len(assembly.nodes) or not len(assembly.elements):
            raise InputError("it defines no nodes or no elements. Give the deck that was solved.")
        sets = DeckSets(assembly)
        for scope, mesh in zip(scopes, meshes, strict=True):
            sets.read(scope.name, scope.keywords, mesh.listed, scope.placement)
        sets.finish()
        unchecked = replace(assembly.mesh(), solver_steps=solver_steps(keywords))
        return Contents(
            mesh=checked_mesh(Contents(mesh=unchecked, fields=[])),
            fields=[],
            other_files=tuple(files),
            support_lines=support_lines(keywords),
        )


def _scopes(keywords: list[Keyword]) -> list[_Scope]:
    """Each instance with the keywords of its part and its own, and then the model with the rest."""
    parts: dict[str, _Scope] = {}
    instances: list[tuple[Keyword, _Scope]] = []
    current = model = _Scope("")
    unclosed: list[Keyword] = []
    for keyword in keywords:
        with keyword.blamed():
            if keyword.name in _NESTING:
                unclosed.append(keyword)
            if keyword.name == "PART":
                current = parts[keyword.name_in("NAME")] = _Scope("")
            elif keyword.name == "INSTANCE":
                current = _Scope(keyword.name_in("NAME"), placement=instance_placement(keyword))
                instances.append((keyword, current))
            elif keyword.name.startswith("END") and keyword.name[3:] in _NESTING:
                if not unclosed or unclosed.pop().name != keyword.name[3:]:
                    raise damaged("it does not close the block that is open")
                current = model
            else:
                current.keywords.append(keyword)
    if unclosed:
        with unclosed[-1].blamed():
            raise damaged(f"it has no *END {unclosed[-1].name}")
    if parts and not instances:
        raise InputError("it has parts but no *INSTANCE of any. Give the whole deck, with its assembly.")
    for keyword, scope in instances:
        with keyword.blamed():
            if (part := keyword.name_in("PART")) not in parts:
                raise InputError(unknown("part", part, parts))
        scope.keywords[:0] = parts[part].keywords
    model.name = ASSEMBLY if instances else ""
    return [*(scope for _, scope in instances), model]
