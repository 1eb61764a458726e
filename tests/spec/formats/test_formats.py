import json
import random
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import spec
from spec.circulants import why_no_base, with_base
from spec.code import BaseMatrix, Code
from spec.standards import code_names, identify, standard_code

SMALL = Code.from_base(BaseMatrix(5, ((0, 3, -1, 1, 0), (2, -1, 4, 0, 0))))
TABLE = "0 3 -1 1 0\n2 -1 4 0 0\n"


def alist(code, transposed=False, padded=False):
    halves = [code.checks_of_bit, code.checks][:: -1 if transposed else 1]
    widest = [max(map(len, half)) for half in halves]
    lines = [map(len, halves), widest, *(map(len, half) for half in halves)]
    for half, width in zip(halves, widest, strict=True):
        lines += ([k + 1 for k in ones] + [0] * (width - len(ones)) * padded for ones in half)
    return "".join(" ".join(map(str, line)) + "\n" for line in lines)


def with_line(text, number, line):
    lines = text.splitlines()
    lines[number - 1] = line
    return "\n".join(lines)


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    def read_content(content, z=None, name="h.txt"):
        path = tmp_path_factory.getbasetemp() / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return spec.load_code(path, z)

    return read_content


@st.composite
def bases(draw):
    z, height = draw(st.integers(2, 9)), draw(st.integers(1, 3))
    width = height + draw(st.integers(1, 4))
    return BaseMatrix(
        z,
        tuple(
            tuple(draw(st.integers(0 if c % height == r else -1, z - 1)) for c in range(width))
            for r in range(height)
        ),
    )


@given(bases(), st.booleans(), st.booleans())
def test_every_format_gives_the_same_code(read, base, transposed, padded):
    code = Code.from_base(base)
    table = "".join(" ".join(map(str, row)) + "\n" for row in base.shifts)
    header = f"{len(base.shifts[0])} {len(base.shifts)} {base.z}\n\n"
    assert read(alist(code, transposed, padded), base.z).base == base
    assert read(alist(code, transposed, padded)).base.z >= base.z
    assert read(header + table).base == base
    assert read(table, base.z).base == base


@given(bases(), st.randoms(use_true_random=False))
def test_circulants_are_found_in_any_order_of_checks(base, rng):
    code = Code.from_base(base)
    found = with_base(Code(code.n, tuple(rng.sample(code.checks, code.m))), base.z)
    assert found.base.z == base.z
    assert sorted(found.checks) == sorted(code.checks)


@given(bases(), st.randoms(use_true_random=False))
def test_encoder_is_systematic_and_reaches_every_codeword(base, rng):
    code = Code.from_base(base)
    information = [rng.getrandbits(1) for _ in range(code.k)]
    word = code.encode(information)
    assert not any(code.syndrome(word))
    assert [word[k] for k in code.information_positions] == information
    if code.n <= 10:
        words = ([value >> k & 1 for k in range(code.n)] for value in range(2**code.n))
        assert sum(not any(code.syndrome(word)) for word in words) == 2**code.k


@pytest.mark.parametrize(
    "content",
    [
        TABLE.replace("-1", "-"),
        TABLE.replace("-1", "-11"),
        TABLE.replace("-1", "\u22121"),
        TABLE.replace(" ", ",").replace("\n", ",\r\n").encode("utf-8-sig"),
        ("sep=;\n" + TABLE.replace(" ", ";") + ";;;;\n"),
        TABLE.replace(" ", "\t").encode("utf-16"),
        "% Größe 5\n[0, 3, -1, 1, 0;  % first\n\n 2, -1, 4, 0, 0];".encode("cp1252"),
        re.sub(r"\d", r"\g<0>.000e+00", TABLE),
        re.sub(r"\S+", r'"\g<0>"', TABLE),
    ],
)
def test_base_matrices_as_people_save_them(read, content):
    assert read(content, 5) == SMALL


def test_alist_dialects(read):
    lines = alist(SMALL, padded=True).splitlines()
    assert read("\n".join(lines[: 4 + SMALL.n])) == SMALL
    assert read("\n".join(lines[:4]) + "\n" + " ".join(lines[4:])) == SMALL
    assert read("# title\r\n" + "  \r\n\r\n".join(lines)) == SMALL


def test_full_matrix(read):
    rows = (",".join(str(int(k in check)) for k in range(SMALL.n)) for check in SMALL.checks)
    assert read("\n".join(rows)).base == SMALL.base


@pytest.mark.parametrize(
    ("content", "z", "words"),
    [
        ("", None, "holds no numbers"),
        (b"\x7fELF\x02\x01\x01\x00\xff", None, "not a text file"),
        (TABLE, None, "give it with --z"),
        (TABLE, 0, "positive"),
        (TABLE, 4, "line 2: shift 4 is not below Z = 4"),
        (TABLE, 10**9, "5,000,000,000 bits, and the limit is 100,000"),
        ("My code\n" + TABLE, 5, "line 1: 'My' is not a whole number"),
        ("0 1 2 3 4\n" + TABLE, 5, "line 1: these look like column numbers"),
        (TABLE + "1 2 3 4\n", 5, "line 3: 4 entries, where line 1 has 5"),
        (TABLE.replace("3", "-3"), 5, "line 1: both -3 and -1"),
        (TABLE.replace("3", "2.5"), 5, "'2.5' is not a whole number"),
        (TABLE.replace("3", "-1"), 5, "column 6 of H"),
        ("#DIV/0!" + TABLE[1:], 5, "line 1: '#DIV/0!' is not a whole number"),
        ('preset = "wimax"', None, "must end in .toml"),
        ("0,3,,1,0\n2,,4,0,0", 5, "line 1: a cell is empty"),
        ("0 -1\n-1 0\n0 1\n", 5, "transpose"),
        ("5 3 5\n" + TABLE, None, "cut short after 2 of 3 rows"),
        ("5 1 5\n" + TABLE, None, "line 3: more than the header's 1 rows"),
        ("5 2 5\n" + TABLE + "0 0 0 0 0", None, "line 4: this line punctures every column"),
        ("5 2 5\n" + TABLE, 7, "not made of circulants of size Z = 7"),
        (alist(SMALL)[:-30], None, "cut short"),
        (alist(SMALL) + "1 2\n", None, "line 40: more entries"),
        (with_line(alist(SMALL), 1, "25 10 64"), None, "non-binary"),
        (with_line(alist(SMALL), 1, "24 10"), None, "line 3: expected 24 positive column"),
        (with_line(alist(SMALL), 1, "9999999 10"), None, "limit is 100,000"),
        (with_line(alist(SMALL), 5, "1 11"), None, "line 5: there is no row 11"),
        (with_line(alist(SMALL), 5, "1 1"), None, "line 5: column 1 should list 2 different"),
        (with_line(alist(SMALL), 5, "2 9"), None, "line 30: row 1 and column 1 disagree"),
    ],
)
def test_damage_is_named(read, content, z, words):
    with pytest.raises(spec.InputError, match=words):
        read(content, z)


@settings(max_examples=300)
@given(
    st.sampled_from([alist(SMALL), TABLE, "5 2 5\n" + TABLE]),
    st.integers(0, 400),
    st.integers(0, 30),
    st.text("0129-,.e \n#x", max_size=4),
    st.sampled_from([None, 5]),
)
def test_any_edit_gives_a_code_or_a_message(read, text, start, length, insert, z):
    start %= len(text)
    try:
        code = read(text[:start] + insert + text[start + length :], z)
    except spec.InputError as error:
        assert "h.txt" in str(error)
    else:
        assert not any(code.syndrome(code.encode([1] * code.k)))


def test_reasons_for_no_base():
    doubled = Code(10, tuple(tuple(sorted((r, (r + 1) % 5, 5 + r))) for r in range(5)))
    broken = Code(SMALL.n, (SMALL.checks[0][1:], *SMALL.checks[1:]))
    for code, words in [
        (doubled, "5x5 blocks are sums of 2 circulants"),
        (broken, "no block size that divides 5"),
        (Code(3, ((0, 1), (1, 2))), "no block size above 1"),
    ]:
        assert with_base(code).base is None
        assert words in why_no_base(code)


def test_a_code_of_dvb_s2_size_and_form_reads_and_encodes(read):
    rng, k = random.Random(1), 32400
    checks = [{k + i, k + max(i - 1, 0)} for i in range(k)]
    for group in range(0, k, 360):
        for address in rng.sample(range(k), 3):
            for j in range(360):
                checks[(address + 90 * j) % k].add(group + j)
    code = read(alist(Code(2 * k, tuple(tuple(sorted(check)) for check in checks))))
    assert (code.n, code.k) == (64800, k)
    assert not any(code.syndrome(code.encode([rng.getrandbits(1) for _ in range(k)])))


def test_third_party_files_give_their_recorded_facts(shared):
    folder = shared / "codes"
    row = r"^\| `([^`]+)` \| `[^`]+` \|" + r" (\d+) \|" * 6 + r" (yes|no) \|"
    rows = re.findall(row, (folder / "SOURCES.md").read_text(), re.MULTILINE)
    refused = {"802.11n.alist": "cut short"}
    assert len(rows) == 19
    for name, *numbers, first in rows:
        if name in refused:
            with pytest.raises(spec.InputError, match=refused[name]):
                spec.load_code(folder / name)
            continue
        z = int(numbers[0]) // 24 if name.startswith("protoH") else None
        code = spec.load_code(folder / name, z)
        weights = [max(map(len, lists)) for lists in (code.checks_of_bit, code.checks)]
        assert [code.n, code.m, code.n - code.k, code.edges, *weights] == [*map(int, numbers)]
        assert (code.information_positions[-1] == code.k - 1) == (first == "yes"), name


def test_standard_codes_equal_third_party_files(shared):
    for file, name in [
        ("wimax_1056_0_5.alist", "wimax-1056-r12"),
        ("1440.720.txt", "wimax-1440-r12"),
        ("WIFI_540_648.alist", "wifi-648-r56"),
    ]:
        assert spec.load_code(shared / "codes" / file) == standard_code(name)
    left = spec.load_code(shared / "codes" / "WIMAX_288_576.alist")
    assert identify(left) == "wimax-576-r12"
    assert left.base == standard_code("wimax-576-r12").base.mirrored()
    assert identify(spec.load_code(shared / "codes" / "WIMAX_480_576.alist")) is None


def test_shift_tables_equal_the_published_ones(shared):
    def tables(value):
        if isinstance(value, dict):
            return [table for item in value.values() for table in tables(item)]
        if isinstance(value, list) and value and isinstance(value[0], list):
            return [tuple(map(tuple, value))]
        return [table for item in value for table in tables(item)] if type(value) is list else []

    published = tables(json.loads((shared / "codes" / "base-matrices.json").read_text()))
    unscaled = [name for name in code_names() if name.startswith(("wifi", "wimax-2304"))]
    assert {standard_code(name).base.shifts for name in unscaled} == set(published)
