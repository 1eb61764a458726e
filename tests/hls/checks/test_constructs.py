"""Each of UG1399's unsupported constructs, planted in the toy."""

import pytest

NEVER = "int never = 0; if (never) "
INLINED = "static int {}(int n) {{\n#pragma HLS INLINE\n{} }}"


@pytest.mark.parametrize(
    ("definitions", "statements", "finding"),
    [
        (
            "constexpr int depth(int n) { return n < 2 ? 1 : 1 + depth(n / 2); }",
            "for (int i = 0; i < depth(8); i++) beat.data++;",
            "toy.cpp:2: this call of depth is recursive",
        ),
        (
            "static int odd(int n);"
            + INLINED.format("even", "return n ? odd(n - 1) : 1;")
            + INLINED.format("odd", "return n ? even(n - 1) : 0;"),
            "beat.data = even(4);",
            "toy.cpp:4: this call of odd is recursive",
        ),
        ('extern "C" int puts(const char*);', NEVER + 'puts("");', "toy.cpp:19: puts is not part"),
        ("", NEVER + "delete new int;", "toy.cpp:19: Vitis refuses dynamic memory"),
        (
            "static int (*volatile hook)(int);",
            NEVER + "hook(1);",
            "toy.cpp:19: Vitis refuses function pointers",
        ),
        (
            "struct Base { virtual int get() = 0; }; static Base* base;",
            NEVER + "base->get();",
            "toy.cpp:19: Vitis refuses function pointers and virtual calls",
        ),
        (
            "constexpr int half(int n) { return n / 2; }",
            "for (int i = 0; i < half(8); i++) beat.data++;",
            "toy.cpp:19: half has no INLINE pragma",
        ),
        (
            "static int same(int n) {\n#pragma HLS INLINE off\nreturn n; }",
            "beat.data = same(beat.data);",
            "toy.cpp:21: same is a module in a pipeline",
        ),
    ],
    ids=["recursion", "mutual", "system", "heap", "pointer", "virtual", "inline", "pipeline"],
)
def test_a_bad_call_is_named(check, definitions, statements, finding):
    assert finding in "\n".join(check("calls", statements, definitions).findings)


def test_recursion_in_templates_and_constant_expressions_is_allowed(check):
    definitions = """constexpr int depth(int n) { return n < 2 ? 1 : 1 + depth(n / 2); }
template <int N> int sum(int x) {
#pragma HLS INLINE
  return x + sum<N - 1>(x); }
template <> int sum<0>(int) {
#pragma HLS INLINE
  return 0; }"""
    assert check("calls", "beat.data = sum<depth(8)>(beat.data);", definitions).passed


@pytest.mark.parametrize(
    ("definitions", "statements", "finding"),
    [
        ("", "beat.data = *reinterpret_cast<char*>(&beat.user);", "19: Vitis casts pointers"),
        ("", "beat.data = *(char*)&beat.user;", "19: Vitis casts pointers"),
        ("", "ap_uint<16> x; beat.data += x;", "19: this uses a variable that was never written"),
        ("", "ap_uint<16> x; x[3] = valid; beat.data ^= x;", "19: this uses a variable that was"),
        (
            "",
            "bool many[1025];\n#pragma HLS ARRAY_PARTITION variable=many complete",
            "20: many is split into 1,025 parts",
        ),
        (
            "static int count() {\n#pragma HLS INLINE off\n#pragma HLS PIPELINE II=1\n"
            "static int n; return n++; }",
            "beat.data = count(); beat.user = count();",
            "22: count uses statics and is not inlined",
        ),
        ("", "int x; if (valid) x = 1; beat.data = x;", "19: variable 'x' is used uninitialized"),
        (
            "",
            "for (int i = 0; i < 4; i++)\nfor (int j = 0; j < i; j++) beat.data++;",
            "20: this loop's length varies",
        ),
    ],
    ids=["reinterpret", "cast", "unset", "partly", "partition", "static", "sometimes", "loop"],
)
def test_a_bad_construct_is_named(check, definitions, statements, finding):
    assert f"toy.cpp:{finding}" in "\n".join(check("constructs", statements, definitions).findings)


def test_an_undriven_side_channel_is_found(toy, check):
    (source,) = toy.sources
    fresh = "Beat out; out.data = beat.data; if (valid) m_axis.write(out);"
    source.write_text(source.read_text().replace("if (valid) m_axis.write(beat);", fresh))
    assert "never written" in check("constructs").findings[0]


def test_a_word_that_is_filled_bit_by_bit_is_initialized(check):
    statements = "ap_uint<16> x; for (int i = 0; i < 16; i++) x[i] = beat.data[15 - i];"
    assert check("constructs", statements + "beat.data = x;").passed


def test_constant_evaluation_has_the_limit_of_vitis(check):
    definitions = "constexpr int slow() { int n = 0; while (n < 2000000) n++; return n; }"
    found = check("subset", "constexpr int kSlow = slow(); beat.data += kSlow;", definitions)
    assert "toy.cpp:2: constexpr function never produces a constant" in found.findings[0]


@pytest.mark.parametrize(
    ("statements", "finding"),
    [
        ("beat.data = beat.data << ap_uint<5>(beat.data);", "a word of 16 bits by 31"),
        ("beat.data >>= at_most_16;", "a word of 16 bits by 16"),
        ("for (int i = 0; i <= 16; i++) beat.data ^= beat.data >> i;", "a word of 16 bits by 16"),
        ("beat.data = 77777u >> int(ap_uint<6>(beat.data));", "a word of 32 bits by 63"),
        ("beat.data = 77777ull >> int(ap_uint<7>(beat.data));", "a word of 64 bits by 127"),
        ("beat.data = beat.data << ap_uint<4>(beat.data);", None),
        ("beat.data = ap_uint<17>(beat.data) << at_most_16;", None),
        ("if (at_most_16 < 16) beat.data >>= at_most_16;", None),
        ("if (at_most_16 < 11) beat.data = ap_uint<11>(beat.data) >> at_most_16;", None),
        ("beat.data = ap_uint<40>(beat.data)[ap_uint<7>(beat.data)];", None),
    ],
)
def test_a_shift_must_stay_below_the_width(check, statements, finding):
    distance = "const ap_uint<5> at_most_16 = ap_uint<4>(beat.data) + 1;"
    found = check("constructs", distance + statements).findings
    assert ["toy.cpp:19" in text and finding in text for text in found] == [True] * bool(finding)


@pytest.mark.parametrize("words", [4, 5])
def test_a_distance_needs_a_memory_that_stays_one(check, words):
    statements = f"""static ap_uint<16> line[{words}]; static ap_uint<2> at;
#pragma HLS BIND_STORAGE variable=line type=ram_s2p impl=lutram
#pragma HLS DEPENDENCE variable=line inter RAW distance=4 true
const ap_uint<16> old = line[at]; line[at++] = beat.data; beat.data = old;"""
    found = check("constructs", statements).findings
    assert ["toy.cpp:21: line has only 4 word(s)" in text for text in found] == [True] * (words < 5)
