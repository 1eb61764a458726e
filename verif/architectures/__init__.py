"""What the checks know of each architecture. A new one is a folder here and a line in the table."""

from hls.project import MANIFEST, Project
from spec.support.errors import InputError
from verif.architectures import cascade, encoder, lanes, layered, parallel
from verif.architectures.architecture import Architecture

ARCHITECTURES = {
    "lanes": lanes.ARCHITECTURE,
    "parallel": parallel.ARCHITECTURE,
    "layered": layered.ARCHITECTURE,
    "cascade": cascade.ARCHITECTURE,
    "encoder": encoder.ARCHITECTURE,
}


def architecture_named(name: str) -> Architecture:
    if name not in ARCHITECTURES:
        raise InputError(
            f"there are no checks for the architecture {name!r}: "
            f"this release knows {', '.join(ARCHITECTURES)}"
        )
    return ARCHITECTURES[name]


def architecture_of(project: Project) -> Architecture:
    try:
        return architecture_named(project.info.hardware.architecture)
    except InputError as error:
        raise InputError(f"{project.shown / MANIFEST}: {error}") from None
