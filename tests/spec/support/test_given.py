import errno
from pathlib import Path

import numpy as np
import pytest

from spec.support.errors import InputError
from spec.support.files import replacing, write_atomically
from spec.support.given import as_count, as_path


def test_paths_and_counts_are_taken_as_people_write_them():
    assert as_path("a/b") == as_path(Path("a/b")) == Path("a/b")
    counts = [as_count(value, "frames") for value in (1000, 1e3, np.int16(1000), np.float32(1e3))]
    assert counts == [1000] * 4 and {type(count) for count in counts} == {int}


@pytest.mark.parametrize("value", [None, 1.5, "3", True, -1, float("inf"), float("nan"), 11])
def test_what_is_no_count_is_refused_by_name(value):
    with pytest.raises(InputError, match=r"frames = .*from 0 to 10"):
        as_count(value, "frames", high=10)


@pytest.mark.parametrize("value", [None, 3, "", "a\0b", b"a"])
def test_what_is_no_path_is_refused_by_name(value):
    with pytest.raises(InputError, match="folder = "):
        as_path(value, "folder")


def test_a_full_disk_names_the_file_and_keeps_the_old_one(tmp_path):
    path = tmp_path / "ber.csv"
    write_atomically(str(path), "old")
    with pytest.raises(OSError, match=r"No space left.*ber\.csv'"), replacing(path):
        raise OSError(errno.ENOSPC, "No space left on device")
    assert [(file, file.read_text()) for file in tmp_path.iterdir()] == [(path, "old")]
