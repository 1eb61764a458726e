from collections import Counter
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import spec
from codegen.plan.lanes.plan import make_plan
from codegen.plan.lanes.roms import exact_scales, fill_roms
from codegen.plan.lanes.sizes import resolve_sizes
from spec.code import BaseMatrix
from spec.fixed import round_away
from spec.thresholds import decayed

WIMAX = spec.load("wimax")


@st.composite
def plans(draw):
    z, rows = draw(st.integers(2, 12)), draw(st.integers(1, 5))
    columns = draw(st.sampled_from([6, 8, 9]))
    row = st.tuples(st.integers(0, z - 1), *[st.integers(-1, z - 1)] * (columns - 1))
    code = spec.Code.from_base(BaseMatrix(z, draw(st.tuples(*[row] * rows))))
    hardware = spec.Hardware(
        lanes=z * draw(st.sampled_from([b for b in range(1, 10) if columns % b == 0])),
        samples_per_beat=draw(st.sampled_from([s for s in range(1, 13) if z % s == 0])),
    )
    return make_plan(replace(WIMAX, code=code, hardware=hardware))


def edges_of(code):
    return Counter((i, k) for i, check in enumerate(code.checks) for k in check)


def position(plan, block, phase, field):
    width, phases = plan.sizes.samples_per_beat, plan.sizes.phases
    return block * plan.sizes.z + field % width * phases + phase


@settings(max_examples=15)
@given(plans())
def test_both_schedules_visit_every_edge_once(plan):
    fields = range(plan.sizes.samples_per_beat)
    loaded = Counter(
        (position(plan, m.row, m.phase, j + m.rotation), position(plan, s.column, s.phase, j))
        for s in plan.load.steps
        for m in s.merges.values()
        for j in fields
    )
    assert loaded == edges_of(plan.design.code)

    first = plan.layout.first_slots
    column_at = {
        (slot, column.group): index
        for index, column in enumerate(plan.layout.columns)
        for slot in range(first[column.block], first[column.block] + len(column.edges))
    }
    weighed = Counter(
        (
            position(plan, s.row, s.phase, j),
            position(plan, column_at[d.slot, d.group], d.phase, j + d.rotation),
        )
        for s in plan.weigh.steps
        for d in s.deliveries.values()
        for j in fields
    )
    assert weighed == edges_of(plan.design.code)


@settings(max_examples=15)
@given(plans())
def test_loading_leaves_time_for_memory_and_for_weighing(plan):
    written, latest = {}, {}
    for now, step in enumerate(plan.load.steps):
        for bank, (row, phase, _) in step.merges.items():
            assert latest.get(bank) == (row, phase) or now - written.get((row, phase), -3) >= 3
            written[row, phase], latest[bank] = now, (row, phase)
    assert len(plan.load.steps) >= len(plan.weigh.steps)


def test_wimax_needs_eleven_slots():
    assert make_plan(WIMAX).layout.slots == (6, 3, 2)


@given(st.sets(st.integers(0, 2047), min_size=1, max_size=4), st.integers(2, 499))
def test_a_scale_rounds_like_the_division(alphas, limit):
    shift, scales = exact_scales(alphas, limit)
    for alpha in alphas:
        for m in range(limit + 1):
            assert (scales[alpha] * m + (1 << shift - 1)) >> shift == round_away(alpha * m, limit)


@pytest.mark.parametrize("frac_bits", [3, 7])
def test_threshold_roms_follow_the_recurrence_for_every_s0(frac_bits):
    design = replace(WIMAX, frac_bits=frac_bits)
    roms = fill_roms(design)
    initial_rows, reset_rows = roms.initial.words(False), roms.reset.words(True)
    for s0 in range(design.code.m + 1):
        decay = roms.decays[min(s0, len(roms.decays) - 1)]
        assert decay == design.frame_parameters(s0).decay
        initial_row = initial_rows[roms.initial.index_of_decay[decay]]
        reset_row = reset_rows[roms.reset.index_of_decay[decay]]
        initial, reset, state = design.initial_threshold, design.reset_threshold, 0
        for age in range(80):
            state, magnitude = divmod(reset_row[state], 1 << roms.reset.value_bits)
            assert (-initial_row[min(age, len(initial_row) - 1)], -magnitude) == (initial, reset)
            initial, reset = decayed(initial, decay), decayed(reset, decay)


def test_a_threshold_rom_past_the_limit_is_refused():
    decay = spec.Mapping(slope=2e-4, intercept=0.9, min=0.9, max=0.999)
    parameters = replace(WIMAX.parameters, decay=decay, theta_reset=-4.0)
    with pytest.raises(spec.InputError, match=r"narrow parameters\.decay"):
        fill_roms(replace(WIMAX, parameters=parameters))


@pytest.mark.parametrize(
    ("change", "remedy"),
    [
        ({"lanes": 100}, "use 88 or 132"),
        ({"lanes": 220}, "use 176 or 264"),
        ({"lanes": 1056}, "up to 1024: use 528"),
        ({"samples_per_beat": 16}, "use 11 or 22"),
        ({"bits_per_beat": 64}, "use 44"),
    ],
)
def test_a_bad_size_lists_the_nearest_good_ones(change, remedy):
    with pytest.raises(spec.InputError, match=remedy):
        resolve_sizes(spec.load("wimax", **change))


def test_default_sizes_are_the_papers_for_its_code():
    assert resolve_sizes(replace(WIMAX, hardware=spec.Hardware())) == resolve_sizes(WIMAX)


def test_a_code_past_the_hardware_limit_is_refused():
    code = spec.Code.from_base(BaseMatrix(1000, ((0,) * 20, (1,) * 20)))
    with pytest.raises(spec.InputError, match="20,000 bits, and the limit is 16,384"):
        resolve_sizes(replace(WIMAX, code=code))
