"""A job: everything that one run needs, from a TOML file, from flags, or from both."""

from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, PrivateAttr, StrictBool, StrictInt

from ..criteria.options import DEFAULT_TOLERANCE
from ..errors import InputError, located
from ..material import Material, card_path
from ..schema import Positive, Schema
from ..text import read_toml
from .damage_job import EventEntry, check_damage_keys, event_entries
from .defect_inputs import anchored_source, source_files
from .defects import FIELDS
from .sets import REST


def _as_list(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


def _as_word(value: Any) -> Any:
    return value.strip().lower() if isinstance(value, str) else value


def _as_text(value: Any) -> Any:
    return ",".join(map(str, _as_list(value)))


def _as_source(value: Any) -> Any:
    if isinstance(value, bool) or not isinstance(value, int | float | str):
        raise ValueError('give a number, "FIELD" or "FILE:FIELD"')
    return value


Paths = Annotated[list[Path], BeforeValidator(_as_list)]
Names = Annotated[list[str], BeforeValidator(_as_list)]
Word = Annotated[str, BeforeValidator(_as_word)]
CommaSeparated = Annotated[str, BeforeValidator(_as_text)]
Source = Annotated[float | str, BeforeValidator(_as_source)]

_REQUIRED = {
    "results": 'name a result file, or put results = "part.frd" in the job file',
    "material": 'give --material NAME|FILE, or put material = "..." in the job file',
    "output": 'give -o map.vtu, or put output = "map.vtu" in the job file',
}


class Job(Schema):
    """Each key but `paths` and `events` is also a flag of `critplane run`. docs/running.md describes them."""

    results: Paths
    material: Material | None = None
    materials: dict[str, Material] = {}  # noqa: RUF012 (pydantic copies defaults)
    output: Paths
    criterion: Names = ["findley"]  # noqa: RUF012
    amplitude: Word | None = None
    loads: Path | None = None
    steps: CommaSeparated | None = None
    static: Path | None = None
    static_step: CommaSeparated | None = None
    hold: Word | None = None
    life: StrictBool = False
    cycles: Positive | None = None
    damage: Names = []  # noqa: RUF012
    events: list[EventEntry] = []  # noqa: RUF012
    repeats: Positive = 1
    miner: Word | None = None
    mean_stress_rule: Word | None = None
    strain: Word | None = None
    defect_size: Source | None = None
    hardness: Source | None = None
    allowable_defect: StrictBool = False
    pores: Path | None = None
    failure_probability: StrictBool = False
    sets: Names = []  # noqa: RUF012
    surface: StrictBool = False
    field: str | None = None
    components: CommaSeparated | None = None
    mesh: Path | None = None
    stress_unit: str | None = None
    length_unit: str | None = None
    tcd: Word | None = None
    critical_distance: Positive | None = None
    critical_distance_torsion: Positive | None = None
    modes: Names = []  # noqa: RUF012
    paths: list[dict[str, Any]] = []  # noqa: RUF012
    symmetry: Names = []  # noqa: RUF012
    formulation: Word | None = None
    off_angle_sense: Word = "worse"
    tolerance: Positive = DEFAULT_TOLERANCE
    threads: StrictInt | None = None
    scheduler: str | None = None
    fail_above: Positive | None = None

    _documents: list[Path] = PrivateAttr(default_factory=list)

    @classmethod
    def gather(cls, file: Path | None, flags: dict[str, Any]) -> Self:
        """Flags overrule the file. Paths start from the file's folder, or for flags from the current one."""
        keys = _anchored(flags, Path())
        document = read_toml(file) if file else {}
        with located(file):
            stored = {key: value for key, value in cls._keys_of(document).items() if key not in flags}
            if stored.keys() & {"axial_limit", "torsion_limit"} and "results" not in stored:
                raise InputError("this is a material card, not a job. Give it with --material.")
            keys |= _anchored(stored, file.parent if file else Path())
            documents = [file] if file else []
            if "material" in keys:
                keys["material"] = _material(keys["material"], "material", documents)
            if isinstance(by_set := keys.get("materials"), dict):
                keys["materials"] = {
                    name: _material(by_set[name], f"materials.{name}", documents) for name in by_set
                }
            for key, cure in _REQUIRED.items():
                given = keys.get(key) or (key == "material" and keys.get("materials"))
                if not given and keys.keys() <= cls.model_fields.keys():
                    raise InputError(f"{key} is missing: {cure}.")
            job = cls(**keys)
            check_damage_keys(keys)
            job = job.model_copy(update={"criterion": []}) if job.damage else job
        job._documents = documents
        return job

    @property
    def inputs(self) -> list[Path]:
        """The files that the job names, itself included."""
        return [*self._documents, *self.data_files]

    @property
    def data_files(self) -> list[Path]:
        """The inputs whose contents the job does not hold, as it does those of its own file and cards."""
        scripts = [entry for entry in self.criteria if isinstance(entry, Path)]
        return [
            *self.results,
            *filter(None, [self.loads, self.static, self.mesh, self.pores]),
            *(event.loads for event in self.events),
            *source_files(self.defect_size, self.hardness),
            *scripts,
        ]

    @property
    def criteria(self) -> list[str | Path]:
        return [Path(entry) if entry.lower().endswith(".py") else entry for entry in self.criterion]

    @property
    def material_by_set(self) -> dict[str, Material]:
        return {**self.materials, **({REST: self.material} if self.material else {})}


def _material(card: Any, key: str, documents: list[Path]) -> Any:
    if isinstance(card, Path):
        documents.append(card)
        return Material.load(card)
    with located(f"[{key}]"):
        return Material(**Material._keys_of(card)) if isinstance(card, dict) else card


def _anchored(keys: dict[str, Any], folder: Path) -> dict[str, Any]:
    """`keys` with their paths starting from `folder`. Values of a wrong type are left for Job to refuse."""

    def anchor(value: Any) -> Any:
        if isinstance(value, list):
            return [anchor(item) for item in value]
        if not isinstance(value, str | Path) or value == "":
            return value
        path = folder / Path(value).expanduser()
        # A job written on Windows also runs elsewhere.
        return path if path.exists() else folder / Path(str(value).replace("\\", "/")).expanduser()

    def card(value: Any) -> Any:
        return card_path(value.replace("\\", "/"), folder) if isinstance(value, str) else value

    anchored = {
        key: anchor(value) if key in ("results", "loads", "static", "mesh", "pores", "output") else value
        for key, value in keys.items()
    }
    anchored |= {key: anchored_source(keys[key], anchor) for key in FIELDS if key in keys}
    if "events" in keys:
        anchored["events"] = event_entries(keys["events"], anchor)
    if "material" in keys:
        anchored["material"] = card(keys["material"])
    if isinstance(by_set := keys.get("materials"), dict):
        anchored["materials"] = {name: card(value) for name, value in by_set.items()}
    entries = _as_list(keys.get("criterion"))
    if all(isinstance(entry, str) for entry in entries):
        names = [name.strip() for entry in entries for name in entry.split(",")]
        anchored["criterion"] = [
            str(anchor(name)) if name.lower().endswith(".py") else name for name in names
        ]
    return anchored
