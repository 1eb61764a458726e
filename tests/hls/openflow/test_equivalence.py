"""The Verilog computes what g++ computes with AMD's own ap_int.h."""

import os
from pathlib import Path

from hypothesis import given, seed, settings
from hypothesis import strategies as st

CORES = Path(__file__).with_name("cores")

widths = st.sampled_from([1, 2, 3, 5, 8, 9, 16, 17, 31, 32, 33, 63, 64, 65, 100, 129])
types = st.builds("{}<{}>".format, st.sampled_from(["ap_int", "ap_uint"]), widths)
offsets = st.sampled_from([0, 3, 40, 190, 300])
variables = st.builds("{}(x >> {})".format, types, offsets)
constants = st.builds("{}({})".format, types, st.integers(-70, 70) | st.integers(-(2**40), 2**40))
natives = st.builds(str, st.integers(-9, 300)) | st.builds(
    "{}((x >> {}).to_long())".format,
    st.sampled_from(["int", "unsigned", "int8_t", "uint16_t", "long", "bool"]),
    offsets,
)
arithmetic = st.sampled_from(["+", "-", "*", "&", "|", "^"])
relations = st.sampled_from(["<", "<=", "==", "!=", ">", ">="])


def compound(inner):
    narrow = st.builds(
        "{}<{}>({})".format, st.sampled_from(["ap_int", "ap_uint"]), st.integers(2, 20), inner
    )
    truth = st.one_of(
        st.builds("({} {} {})".format, inner, relations, inner | natives),
        st.builds("{}({}).{}_reduce()".format, types, inner, st.sampled_from(["and", "or"])),
        st.builds("ap_uint<{}>({}).xor_reduce()".format, widths, inner),
        st.builds("bool(ap_uint<32>({})[ap_uint<5>({})])".format, inner, inner),
    )
    direction = st.sampled_from(["<<", ">>"])
    return st.one_of(
        st.builds("({} {} {})".format, inner, arithmetic, inner),
        st.builds("({} {} {})".format, inner, arithmetic, natives),
        st.builds("({} {} {})".format, natives, arithmetic, inner),
        st.builds("({}{})".format, st.sampled_from("-~"), inner),
        st.builds("{}({})".format, types, inner),
        st.builds("ap_uint<1>({})".format, truth),
        st.builds("({0} ? {1}({2}) : {1}({3}))".format, truth, types, inner, inner),
        st.builds("({} {} {})".format, inner, direction, st.integers(0, 20)),
        st.builds(
            "({} {} {}<4>({}))".format,
            inner,
            direction,
            st.sampled_from(["ap_int", "ap_uint"]),
            inner,
        ),
        st.builds("({} {} ({} | 1))".format, narrow, st.sampled_from("/%"), narrow),
        st.builds(
            "ap_uint<70>(ap_int<70>({})({} + 20, {}))".format,
            inner,
            st.integers(29, 49),
            st.integers(0, 49),
        ),
        st.builds("ap_uint<200>(({}({}), {}))".format, types, inner, narrow),
    )


def draw_expressions(count, chosen_seed):
    drawn = []
    nested = st.recursive(variables | constants, compound, max_leaves=3) | variables

    @seed(chosen_seed)
    @settings(max_examples=count // 20, database=None)
    @given(st.lists(compound(nested), min_size=20, max_size=20, unique=True))
    def collect(expressions):
        drawn.extend(expressions)

    collect()
    return list(dict.fromkeys(drawn))


def wrong_cases(run):
    assert run.message.startswith("wrong:"), run.message
    return [int(word) for word in run.message.split()[1:]]


def test_generated_expressions(twins):
    # One build serves all examples, so Hypothesis only draws them.
    expressions = draw_expressions(180, int(os.environ.get("HARS_EXPRESSION_SEED", 0)))
    assert len(expressions) > 100
    cases = "".join(f"    case {n}: return ap_int<140>({e});\n" for n, e in enumerate(expressions))
    core = (
        f"#define NO_INPUT_SLICE\n#define CASES {len(expressions)}\n"
        f"Word step(Word x, Which which) {{\n  switch (which) {{\n{cases}  }}\n  return 0;\n}}\n"
    )
    run = twins(core).run(gaps=True, stalls=True)
    assert [expressions[n] for n in wrong_cases(run)] == []


def test_statements(twins):
    run = twins((CORES / "statements.h").read_text(), blocks=["adders", "shared"]).run(stalls=True)
    assert wrong_cases(run) == []


def test_registers_and_memories_under_gaps_and_stalls(twins):
    simulation = twins((CORES / "state.h").read_text(), blocks=["counters", "banks", "look_up"])
    for stalls in (False, True):
        run = simulation.run(gaps=stalls, stalls=stalls)
        assert wrong_cases(run) == []
        assert (run.clocks > run.calls + 100) == stalls
