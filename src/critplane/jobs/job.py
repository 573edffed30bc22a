"""A job: the options of one run, from a TOML file, from flags, or from both."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from pydantic import PrivateAttr, create_model

from ..errors import InputError, located
from ..files.schema import Schema
from ..files.text import read_toml
from ..formats.scalars import split_source
from ..loading.duty_cycle import EventFile
from ..material import Material, card_path
from ..options import Option, Options, checked, declared, kinds, refuse_idle_options

OPTIONS = declared(Options)
_REQUIRED = {
    "results": 'name a result file, or put results = "part.frd" in the job file',
    "material": 'give --material NAME|FILE, or put material = "..." in the job file',
    "output": 'give -o map.vtu, or put output = "map.vtu" in the job file',
}


def _key(name: str, option: Option) -> tuple[Any, Any]:
    """A type and a default. The options check the values, so only the tables need a type here."""
    if name in ("results", "output"):
        return Any, ...
    types = {"material": Material | None, "materials": dict[str, Material], "events": list[EventFile]}
    default = option.kind.check(option.default) if isinstance(option.default, tuple) else option.default
    return types.get(name, Any), default


if TYPE_CHECKING:
    JobKeys = Schema
else:
    JobKeys = create_model(
        "JobKeys", __base__=Schema, **{name: _key(name, each) for name, each in OPTIONS.items()}
    )


class Job(JobKeys):
    """Its keys are the options. It holds its cards, and the paths of all other files."""

    _documents: list[Path] = PrivateAttr(default_factory=list)

    @classmethod
    def gather(cls, file: Path | None, flags: dict[str, Any]) -> Self:
        """Flags overrule the file. Paths start from the file's folder, or for flags from the current one."""
        keys = {name: _from_folder(name, value, Path()) for name, value in flags.items()}
        document = read_toml(file) if file else {}
        with located(file):
            stored = cls._keys_of(document)
            if stored.keys() & {"axial_limit", "torsion_limit"} and "results" not in stored:
                raise InputError("this is a material card, not a job. Give it with --material.")
            for name in stored.keys() - flags.keys():
                keys[name] = _from_folder(name, stored[name], file.parent if file else Path())
            for name in stored.keys() & flags.keys():
                if OPTIONS[name].kind is kinds.FIELD:
                    keys[name] = _with_other_sets(name, keys[name], stored[name])
            documents = [file] if file else []
            if "material" in keys:
                keys["material"] = _material(keys["material"], "material", documents)
            if isinstance(by_set := keys.get("materials"), dict):
                keys["materials"] = {
                    name: _material(by_set[name], f"materials.{name}", documents) for name in by_set
                }
            for name, cure in _REQUIRED.items():
                is_given = keys.get(name) or (name == "material" and keys.get("materials"))
                if not is_given and keys.keys() <= OPTIONS.keys():
                    raise InputError(f"{name} is missing: {cure}.")
            options = cls(**keys).options
            refuse_idle_options(keys)
        job = cls(
            **{name: getattr(options, name) for name in OPTIONS}
            | ({"criterion": []} if options.damage else {})
        )
        job._documents = documents
        return job

    @property
    def options(self) -> Options:
        return Options(**dict(self))

    @property
    def inputs(self) -> list[Path]:
        """The files that the job names, itself included."""
        return [*self._documents, *self.data_files]

    @property
    def data_files(self) -> list[Path]:
        """The inputs whose contents the job does not hold, as it does those of its own file and cards."""
        files: list[Path] = []

        def listed(name: str | Path) -> Path:
            files.append(Path(name))
            return files[-1]

        for name, value in self:
            if name != "output":
                with_paths_changed(name, value, listed)
        return files


def with_paths_changed(name: str, value: Any, change: Callable[[Any], Path]) -> Any:
    """An option's value, with `change` applied to each file that it names, other than a card."""
    kind = OPTIONS[name].kind
    if value is None:
        return None
    if name == "events":
        return [event.model_copy(update={"loads": change(event.loads)}) for event in value]
    if kind is kinds.CRITERIA:
        return [change(entry) if isinstance(entry, Path) else entry for entry in kind.check(value)]
    if kind is kinds.FIELD and isinstance(value, str) and isinstance(kind.check(value), str):
        file, field = split_source(value)
        return value if file is None else ":".join(filter(None, [str(change(file)), field]))
    if kind.names_files:
        paths = [change(each) for each in kinds.as_list(value)]
        return paths if kind.check is kinds.FILES.check else paths[0]
    return value


def _from_folder(name: str, value: Any, folder: Path) -> Any:
    """The value of a key, with its paths starting from `folder`."""

    def anchored(given: Any) -> Path:
        if not isinstance(given, str | Path) or given == "":
            raise InputError(f"{name} = {given!r}: give the path of a file, in quotes.")
        path = folder / Path(given).expanduser()
        # A job written on Windows also runs elsewhere.
        return path if path.exists() else folder / Path(str(given).replace("\\", "/")).expanduser()

    def card(given: Any) -> Any:
        return card_path(given.replace("\\", "/"), folder) if isinstance(given, str) else given

    if name == "material":
        return card(value)
    if name == "materials" and isinstance(value, dict):
        return {key: card(each) for key, each in value.items()}
    if name not in OPTIONS:  # which Job refuses
        return value
    kind = OPTIONS[name].kind
    if kind is kinds.FIELD:
        value = checked(name, value, kind)
    if (kind is kinds.FIELD and isinstance(value, list)) or (
        kind is kinds.FILE and isinstance(value, bool | list | dict)
    ):
        raise InputError(f"{name} = {value!r}: give one {kind.metavar}.")
    return with_paths_changed(name, _events(value) if name == "events" else value, anchored)


def _with_other_sets(name: str, from_flags: Any, stored: Any) -> Any:
    """A flag for some sets leaves the file's values for the others."""
    if not isinstance(from_flags, dict):
        return from_flags
    stored = checked(name, stored, kinds.FIELD)
    if not isinstance(stored, dict | int | float):
        raise InputError(
            f"{name} is a field here, which a flag for sets would replace. Give only one of the two."
        )
    by_set = stored if isinstance(stored, dict) else {"*": stored}
    overruled = {each.lower() for each in from_flags}
    return {each: value for each, value in by_set.items() if each.lower() not in overruled} | from_flags


def _events(entries: Any) -> list[EventFile]:
    if not (isinstance(entries, list) and all(isinstance(entry, dict) for entry in entries)):
        raise InputError(
            "write each event under [[events]], with double brackets, and give it loads and repeats."
        )
    events = []
    for number, entry in enumerate(entries, 1):
        with located(f"event {number}"):
            keys = EventFile._keys_of(entry)
            for key in keys.keys() & OPTIONS.keys() - EventFile.model_fields.keys():
                raise InputError(f"{key} belongs to the whole job. Move it above the first [[events]].")
            if isinstance(keys.get("loads"), str):  # its name comes from the file's, without a Windows folder
                keys["loads"] = keys["loads"].replace("\\", "/")
            events.append(EventFile(**keys))
    return events


def _material(card: Any, key: str, documents: list[Path]) -> Any:
    if isinstance(card, Path):
        documents.append(card)
        return Material.load(card)
    with located(f"[{key}]"):
        return Material(**Material._keys_of(card)) if isinstance(card, dict) else card
