"""Frames in a SigMF recording: one channel of BPSK, a sample for each bit."""

import json
import warnings
from collections.abc import Iterator
from pathlib import Path

from ref.arrays import Array
from ref.framefiles.batch import VALUES_PER_BATCH, Batch, Layout, Source, framed
from spec import InputError
from spec.formats.arrays import refusing_damage
from spec.support.extras import require_package
from spec.support.files import read_text

FORMAT = "sigmf"
_METADATA, _DATA, _ARCHIVE = ".sigmf-meta", ".sigmf-data", ".sigmf"
_MAX_METADATA_BYTES = 16 << 20


def is_recording(path: Path) -> bool:
    """Data without its metadata is only a raw file."""
    has_metadata = path.suffix == _DATA and path.with_suffix(_METADATA).is_file()
    return has_metadata or path.suffix in (_METADATA, _ARCHIVE)


def read_recording(source: Source, path: Path) -> Iterator[Batch]:
    require_package("sigmf", "sigmf")
    from sigmf import sigmffile

    with refusing_damage(source.name, "SigMF"), warnings.catch_warnings(action="ignore"):
        if path.suffix == _ARCHIVE:
            recording = sigmffile.fromarchive(path)
        else:
            metadata_path = path.with_suffix(_METADATA)
            metadata = json.loads(read_text(metadata_path, _MAX_METADATA_BYTES))
            data_path = sigmffile.get_dataset_filename_from_metadata(metadata_path, metadata)
            if data_path is None:
                raise InputError(f"{path}: it has no samples: put {path.stem}{_DATA} beside it")
            recording = sigmffile.SigMFFile(metadata, data_path)
        channels, count = recording.get_global_field("core:num_channels", 1), recording.sample_count
        has_gaps = any(each.get("core:header_bytes") for each in recording.get_captures()[1:])
        datatype = ascii(recording.get_global_field("core:datatype"))[1:-1]
    if channels != 1:
        raise InputError(f"{path}: it has {channels} channels: save the one to decode alone")
    if has_gaps:
        raise InputError(f"{path}: it has headers between its captures: save the samples alone")
    source.require_whole_frames(count)

    def runs() -> Iterator[tuple[Array]]:
        for start in range(0, count, VALUES_PER_BATCH):
            with refusing_damage(source.name, "SigMF"):
                values = recording.read_samples(start, min(VALUES_PER_BATCH, count - start))
            yield (values.real,)

    parts = ", real parts" * recording.is_complex_data
    return framed(source, Layout(FORMAT, f"a SigMF recording of {datatype}{parts}"), runs())
