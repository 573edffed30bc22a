"""From result files of any format to a store."""

from pathlib import Path

from ..errors import InputError, logged
from ..files import replacing, require_writable
from ..model import Model
from . import store
from .reading import read_unscaled
from .series import Paths
from .units import agreed_units, declared_units
from .writing import check_output


def convert(
    paths: Paths,
    output: Path,
    *,
    field: str | None = None,
    components: str | None = None,
    mesh: Path | None = None,
    stress_unit: str | None = None,
    length_unit: str | None = None,
    abaqus: str | Path | None = None,
) -> Model:
    """Write what `read` finds to the store `output`, and return it in the units of the files."""
    if output.suffix.lower() not in (".h5", ".hdf5"):
        raise InputError(f"{output}: a store is an HDF5 file. End its name in .h5.")
    check_output(output, has_mesh=True)
    declared_units(stress_unit, length_unit)
    with logged() as log:
        model, stored_units = read_unscaled(paths, field, components, mesh, abaqus)
    units = agreed_units((stress_unit, length_unit), stored_units)
    require_writable(output, model.files)
    with replacing(output) as scratch:
        store.write(scratch, model, units, log.warnings)
    return model
