"""Tables with several shifts in a cell, and the layouts that get advice in place of a reader."""

import io
import json
import struct

import pytest
from hypothesis import given
from hypothesis import strategies as st

import spec
from spec.code import Circulants, Code

CELLS = [[[0, 5], [2], [1, 9], [], [4]], [[3], [6, 10], [], [0, 7], [8]]]


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    def read_content(content, z=None, name="h.txt", **options):
        path = tmp_path_factory.getbasetemp() / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return spec.load_code(path, z, **options)

    return read_content


def table(cells, joint, between, quote=""):
    def cell(shifts):
        text = joint.join(map(str, shifts)) or "-"
        return quote + text + quote if len(shifts) > 1 else text

    return "".join(between.join(map(cell, row)) + "\n" for row in cells)


def checks_of(cells, z):
    return tuple(
        tuple(sorted(j * z + (r + s) % z for j, shifts in enumerate(row) for s in shifts))
        for row in cells
        for r in range(z)
    )


STYLES = [(",", " "), (",", ";"), (", ", "\t"), (",", ",", '"'), ("+", ","), (" + ", " | ")]


@pytest.mark.parametrize("style", STYLES)
def test_a_cell_with_several_shifts_is_a_sum_of_circulants(read, style):
    code = read(table(CELLS, *style), 11)
    assert (code.checks, code.circulants.z) == (checks_of(CELLS, 11), 11)
    assert "table of sums of circulants (55 bits, 22 checks" in code.reading


@given(
    st.lists(st.lists(st.sets(st.integers(1, 12), min_size=2, max_size=3), min_size=4, max_size=4))
    .map(lambda rows: rows[:3])
    .filter(lambda rows: len(rows) > 1),
    st.sampled_from(STYLES),
)
def test_any_table_of_sums(read, cells, style):
    assert read(table(cells, *style), 13).checks == checks_of(cells, 13)


@pytest.mark.parametrize(
    "row",
    [
        "1\t2 3\t4 0\t5",
        "1 2, 3 4, 0 5",
        '"1","2 3","4 0","5"',
        "1,2 3,4 0,5,\n,,",
        "1.0,2e+0 3,4 0,5",
    ],
)
def test_pairs_with_any_two_separators(read, row):
    assert read(f"{row}\n{row}\n", 7).checks == checks_of([[[1, 2], [3, 4], [0, 5]]] * 2, 7)


def test_commas_that_only_part_the_entries_make_no_sums(read):
    plain = Code.from_circulants(Circulants(5, 3, (((0, 1), (1, 2), (2, 3)),) * 2))
    for text in ("1,2,3;1,2,3", "1, 2, 3\n1, 2, 3", "1,0;2,0;3,0\n1,0;2,0;3,0"):
        assert read(text, 5).base == plain.base


def test_the_chosen_struct_has_its_own_z(read):
    text = "a.z = 5;\na.H = [0 1 2; 3 -1 0];\nb.z = 7;\nb.H = [0 1 6; 3 4 0];\n"
    assert [read(text, variable=f"{name}.H").base.z for name in "ab"] == [5, 7]


def rows(values):
    return "".join(",".join(map(str, row)) + "\n" for row in values)


@pytest.mark.parametrize(
    ("content", "z", "message"),
    [
        (table(CELLS, ",", " "), None, "--z"),
        (table(CELLS, ",", " "), 10, "line 2: shift 10 is not below Z = 10"),
        ("1,1 2 3\n4 0 1", 5, "line 1: a cell lists a shift twice"),
        (rows((3 * i % 29, i + 7) for i in range(12)), 31, "two shifts of a block"),
        (rows((i % 5, 97 * i + 400, 61 * i) for i in range(20)), None, "DVB address table"),
        ("mine:\n  p: 7\n  sm_array:\n    - {row: 0, col: 1, shift: 2}\n", None, "SD-FEC"),
        (json.dumps({"indices": [0, 1, 1, 2], "indptr": [0, 2, 4]}), None, "compressed sparse"),
        (
            "Row,Column,Set\n" + rows((i // 4, i % 4, *range(9 * i, 9 * i + 8)) for i in range(8)),
            7,
            "nr-bg1-Z",
        ),
        ("".join(f"H{i} = [0 1 2; 2 1 0];\n" for i in range(30)), 3, r"H11 \(2 x 3\), H12, .*H29"),
        ("int h[] = {\n4, 9, 15, 27,\n30, 37, 5, 10,\n16, 21};", None, "one flat list"),
    ],
)
def test_the_message_names_the_layout(read, content, z, message):
    with pytest.raises(spec.InputError, match=message):
        read(content, z)


def test_a_matlab_object_is_not_taken_for_its_handle(read):
    from scipy.io import savemat

    def element(kind, data):
        return struct.pack("<II", kind, len(data)) + data + bytes(-len(data) % 8)

    def matrix(array_class, *parts):
        return element(14, element(6, struct.pack("<II", array_class, 0)) + b"".join(parts))

    savemat(header := io.BytesIO(), {})
    words = element(6, struct.pack("<6I", 0xDD000000, 2, 1, 1, 1, 1))
    handle = matrix(13, element(5, struct.pack("<ii", 6, 1)), element(1, b""), words)
    names = [element(1, name) for name in (b"cfg", b"MCOS", b"ldpcDecoderConfig")]
    with pytest.raises(spec.InputError, match="MATLAB object"):
        read(header.getvalue() + matrix(17, *names, handle), name="h.mat")
