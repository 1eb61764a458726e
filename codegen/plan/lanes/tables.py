"""A plan as the tables of integers that the kernel reads."""

from collections import Counter
from typing import Any

from codegen.plan.lanes.plan import Plan
from spec.lfsr import LFSR_BITS, expansion, windows

NO_ROW = -1
MERGES, CONTINUES, CLOSES, FOLLOWS = 1, 2, 4, 8

Tables = dict[str, list[Any]]


def all_tables(plan: Plan) -> Tables:
    return _matrix(plan) | _load(plan) | _weigh(plan) | _roms(plan) | _noise(plan)


def _matrix(plan: Plan) -> Tables:
    layout, groups = plan.layout, range(plan.sizes.groups)
    edges = [
        [plan.weigh.edges.get((slot, group)) for group in groups]
        for slot in range(sum(layout.slots))
    ]
    return {
        "first_slot": layout.first_slots,
        "column_weight": [
            [len(layout.columns[column].edges) for column in block] for block in _columns(plan)
        ],
        "edge_row": [[edge.row if edge else NO_ROW for edge in slot] for slot in edges],
        "edge_shift": [[edge.shift if edge else 0 for edge in slot] for slot in edges],
        "column_block": [column.block for column in layout.columns],
        "column_group": [column.group for column in layout.columns],
    }


def _load(plan: Plan) -> Tables:
    load, columns = plan.load, plan.layout.columns
    row_weights = Counter(edge.row for column in columns for edge in column.edges)
    actions, addresses, rotations = (_zeros(load.banks, len(load.steps)) for _ in range(3))
    merged: Counter[tuple[int, int]] = Counter()
    latest: dict[int, tuple[int, int]] = {}
    for i, step in enumerate(load.steps):
        for bank, (row, phase, rotation) in step.merges.items():
            merged[row, phase] += 1
            source = FOLLOWS if latest.get(bank) == (row, phase) else CONTINUES
            met, closes = merged[row, phase] > 1, merged[row, phase] == row_weights[row]
            actions[bank][i] = MERGES | met * source | closes * CLOSES
            latest[bank] = row, phase
            addresses[bank][i] = load.address(row, phase)
            rotations[bank][i] = rotation
    return {
        "column_steps": list(Counter(step.column for step in load.steps).values()),
        "next_load_phase": [step.phase for step in (*load.steps[1:], load.steps[0])],
        "load_slice": [columns[s.column].block * load.phases + s.phase for s in load.steps],
        "load_group": [columns[step.column].group for step in load.steps],
        "merge_kind": actions,
        "merge_address": addresses,
        "merge_rotation": rotations,
    }


def _weigh(plan: Plan) -> Tables:
    weigh, phases = plan.weigh, plan.sizes.phases
    no_target = sum(plan.layout.slots) * phases
    targets = [[no_target] * len(weigh.steps) for _ in range(weigh.rotators)]
    groups, rotations = (_zeros(weigh.rotators, len(weigh.steps)) for _ in range(2))
    for i, step in enumerate(weigh.steps):
        for rotator, delivery in step.deliveries.items():
            targets[rotator][i] = delivery.slot * phases + delivery.phase
            groups[rotator][i] = delivery.group
            rotations[rotator][i] = delivery.rotation
    return {
        "slot_rotator": list(weigh.rotator_of_slot),
        "weigh_bank": [plan.load.bank_of_row[step.row] for step in weigh.steps],
        "weigh_address": [plan.load.address(step.row, step.phase) for step in weigh.steps],
        "weigh_slice": [step.row * phases + step.phase for step in weigh.steps],
        "weight_target": targets,
        "weight_group": groups,
        "weight_rotation": rotations,
    }


def _roms(plan: Plan) -> Tables:
    roms = plan.roms
    return {
        "base_weight": roms.base_weights,
        "weight_scale": roms.weight_scales,
        "amplitude": roms.amplitudes,
        "initial_trajectory": [roms.initial.index_of_decay[decay] for decay in roms.decays],
        "reset_trajectory": [roms.reset.index_of_decay[decay] for decay in roms.decays],
        "initial_threshold": [w for row in roms.initial.words(with_successors=False) for w in row],
        "threshold": [word for row in roms.reset.words(with_successors=True) for word in row],
    }


def _noise(plan: Plan) -> Tables:
    noise, n, z = plan.design.noise, plan.design.code.n, plan.sizes.z
    taps = [expansion(mask, n + LFSR_BITS) for mask in noise.masks]
    first_windows = [
        windows(mask, seed, range(0, n, z))
        for mask, seed in zip(noise.masks, noise.seeds, strict=True)
    ]
    return {
        "noise_seeds": [
            [[lfsr[column] for column in block] for lfsr in first_windows]
            for block in _columns(plan)
        ],
        "noise_taps": [lfsr[:z] for lfsr in taps],
        "jump_taps": [lfsr[n:] for lfsr in taps],
    }


def _columns(plan: Plan) -> list[list[int]]:
    """The block column of each lane block and group."""
    grid = _zeros(plan.sizes.lane_blocks, plan.sizes.groups)
    for index, column in enumerate(plan.layout.columns):
        grid[column.block][column.group] = index
    return grid


def _zeros(rows: int, columns: int) -> list[list[int]]:
    return [[0] * columns for _ in range(rows)]
