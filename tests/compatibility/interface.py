"""The public interface as plain data. Run this file to pin what has been added to it."""

import inspect
import json
import sys
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import get_args, get_type_hints

from pydantic import BaseModel

import critplane as cp
from critplane.criteria.criterion import CRITERIA
from critplane.formats import registry
from critplane.material import builtin_cards
from critplane.notch.calibration.plan import Plan
from critplane.pipeline.job import Job
from critplane.result import QUANTITIES

PINNED = Path(__file__).with_name("interface.json")
REQUIRED = "required"


def public_names(module=cp, prefix="cp"):
    found = {}
    for name in module.__all__:
        value, whole = getattr(module, name), f"{prefix}.{name}"
        found |= public_names(value, whole) if inspect.ismodule(value) else {whole: value}
    return found


def classes_in(annotation):
    """Those of ours."""
    if inspect.isclass(annotation) and annotation.__module__.startswith("critplane"):
        yield annotation
    for inner in get_args(annotation):
        yield from classes_in(inner)


def keys_of(schema, prefix=""):
    """With their defaults, and with the keys of inner tables."""
    keys = {}
    for name, field in schema.model_fields.items():
        default = field.get_default(call_default_factory=True)
        keys[prefix + name] = REQUIRED if field.is_required() else repr(default)
        for inner in classes_in(field.annotation):
            if issubclass(inner, BaseModel) and inner is not cp.Material:
                keys |= keys_of(inner, f"{prefix}{name}.")
    return keys


def card_keys():
    return keys_of(cp.Material)


def parameters_of(function):
    """Each one's default, after its place if it may be given by position."""
    found = {}
    for place, each in enumerate(inspect.signature(function).parameters.values()):
        default = REQUIRED if each.default is each.empty else repr(each.default)
        found[each.name] = default if each.kind is each.KEYWORD_ONLY else f"{place}: {default}"
    return found


def attributes_of(kind):
    own = {name for name in vars(kind) if not name.startswith(("_", "model_"))}
    declared = [field.name for field in fields(kind)] if is_dataclass(kind) else []
    return sorted({*own, *(name for name in declared if not name.startswith("_"))})


def python_interface():
    found = {}

    def add(name, value):
        found[name] = {}
        if inspect.isclass(value):
            if not issubclass(value, BaseException | cp.Flag):
                found[name] = keys_of(value) if issubclass(value, BaseModel) else parameters_of(value)
            add_attributes(name, value)
        elif inspect.isroutine(value):
            found[name] = parameters_of(value)
            for returned in classes_in(get_type_hints(value).get("return")):
                if returned not in public.values():
                    add_attributes(f"{name}()", returned)

    def add_attributes(name, kind):
        for attribute in attributes_of(kind):
            value = getattr(kind, attribute, None)
            found[f"{name}.{attribute}"] = parameters_of(value) if inspect.isroutine(value) else {}

    public = public_names()
    for name, value in public.items():
        add(name, value)
    return found


def options_of(command):
    found, places = {}, iter(range(len(command.params)))
    for each in command.params:
        default = REQUIRED if each.required else str(each.default)
        flags = [flag for flag in each.opts if flag.startswith("-")]
        found |= dict.fromkeys(flags or [f"argument {next(places)}"], default)
    return found


def interface():
    """For each public thing, its parts."""
    from manual import commands

    def names(each):
        return dict.fromkeys(sorted(each), "")

    return {
        **python_interface(),
        **{name: options_of(command) for name, command in commands().items()},
        "job": keys_of(Job),
        "calibration": keys_of(Plan),
        "flags": {flag.name: str(flag.value) for flag in cp.Flag},
        "fields": names(QUANTITIES),
        "criteria": names(CRITERIA),
        "materials": names(builtin_cards()),
        "formats read": names(registry._READERS),
        "formats written": names(registry._WRITERS),
    }


def breaks(old, new):
    """What would stop a user's script or file from working as it did."""
    for name, parts in old.items():
        if name not in new:
            yield f"{name} is gone"
            continue
        for part, was in parts.items():
            now = new[name].get(part)
            became_optional = now and was.endswith(REQUIRED) and now.startswith(was.removesuffix(REQUIRED))
            if now != was and not became_optional:
                yield f"{name}: {part} " + ("is gone" if now is None else f"was {was}, and is {now}")
        for part in new[name].keys() - parts.keys():
            # A key of a new table is required only of those who write that table.
            table = part.rpartition(".")[0]
            if new[name][part].endswith(REQUIRED) and (not table or table in parts):
                yield f"{name}: {part} is new, and required"


if __name__ == "__main__":
    sys.path.insert(0, str(Path(__file__).parents[1]))
    current = interface()
    if PINNED.exists() and (faults := list(breaks(json.loads(PINNED.read_text()), current))):
        sys.exit("\n".join(faults))
    lines = (f"{json.dumps(name)}: {json.dumps(parts)}" for name, parts in current.items())
    PINNED.write_text("{\n" + ",\n".join(lines) + "\n}\n")
