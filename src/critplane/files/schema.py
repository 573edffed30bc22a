"""What material cards and job files share: strict keys, a format version and plain error messages."""

from collections.abc import Mapping
from typing import Annotated, Any, ClassVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from ..errors import InputError, unknown


def _refuse_non_numbers(value: Any) -> Any:
    if isinstance(value, bool | str):
        raise ValueError("write a number, without quotes or a unit")
    return value


def as_key(text: Any) -> Any:
    """A name as the code spells it, from any letter case and with hyphens or spaces."""
    return text.strip().lower().replace("-", "_").replace(" ", "_") if isinstance(text, str) else text


Number = Annotated[float, Field(allow_inf_nan=False), BeforeValidator(_refuse_non_numbers)]
Positive = Annotated[Number, Field(gt=0)]


class Schema(BaseModel):
    """A fixed set of keys, whose faults are raised as InputError."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    _FORMAT_VERSION: ClassVar[int] = 1

    def __init__(self, /, **keys: Any) -> None:
        try:
            super().__init__(**keys)
        except ValidationError as error:
            # A misspelt key also shows up as a missing one, so it goes first.
            fault = min(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
            raise InputError(self._explain(fault)) from None

    @classmethod
    def _explain(cls, fault: Mapping[str, Any]) -> str:
        reason = fault["msg"].removeprefix("Value error, ").replace("Input should", "it must").rstrip(".")
        if not fault["loc"]:
            return f"{reason}."
        key = ".".join(part for part in fault["loc"] if isinstance(part, str))
        if fault["type"] == "missing":
            return f"{key} is missing. Add it."
        if fault["type"] == "extra_forbidden":
            return unknown("key", key, cls.model_fields)
        if isinstance(fault.get("ctx", {}).get("error"), InputError):
            return f"{key}: {reason}."
        return f"{key} = {fault['input']!r}: {reason}."

    @classmethod
    def _keys_of(cls, document: Mapping[str, Any]) -> dict[str, Any]:
        """A file's keys in lower case, less the format version, which must be one that we know."""
        keys: dict[str, Any] = {}
        for written, value in document.items():
            key = as_key(written)
            if key in keys:
                raise InputError(f"{key} is given twice. Keep one.")
            keys[key] = value
        version = keys.pop("format_version", 1)
        if type(version) is not int or not 1 <= version <= cls._FORMAT_VERSION:
            raise InputError(
                f"format_version = {version!r}, but this release reads up to {cls._FORMAT_VERSION}. "
                "Correct it, or upgrade critplane."
            )
        return keys
