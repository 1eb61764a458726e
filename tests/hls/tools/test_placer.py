"""The placer on made-up netlists. `test_route.py` has nextpnr check it on real ones."""

import random
from collections import Counter, defaultdict

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hls.tools.nextpnr import job
from hls.tools.nextpnr.launch import StepError
from hls.tools.nextpnr.placer.fanout import add_buffers
from hls.tools.nextpnr.placer.macros import COMB, FLIP_FLOP, logic_bel, pins, tile_of
from hls.tools.nextpnr.placer.placement import place
from hls.tools.nextpnr.placer.sites import Kind, Site, read_sites
from hls.tools.nextpnr.rounds import Rounds, StuckError
from spec.support.ecp5 import ecp5_part

PART = "LFE5U-25F-6BG256C"


def cell(kind, output, **inputs):
    nets = inputs | {"F" if kind == COMB else "Q": output}
    return {
        "type": kind,
        "parameters": {},
        "attributes": {},
        "port_directions": {port: "input" if port in inputs else "output" for port in nets},
        "connections": {port: [net] for port, net in nets.items()},
    }


def module_of(cells):
    nets = [net for one in cells.values() for _, net in pins(one, "output")]
    return {"cells": cells, "netnames": {str(net): {"bits": [net]} for net in nets}}


def tangle(count):
    """Each LUT reads four registers at random, and feeds one, which has one of three enables."""
    draw, cells = random.Random(1), {}
    for i in range(count):
        inputs = dict(zip("ABCD", draw.sample(range(count), 4), strict=True))
        cells[f"lut{i}"] = cell(COMB, count + i, **inputs)
        cells[f"ff{i}"] = cell(FLIP_FLOP, i, DI=count + i, CE=10**6 + i % 3)
    return module_of(cells)


def placed(module, work, tracks, seed=1):
    place(module, work, part=PART, seed=seed, tracks=tracks, on_stage=lambda stage: None)
    return {name: one["attributes"]["BEL"] for name, one in module["cells"].items()}


def test_a_placement_is_legal_and_follows_its_seed(tmp_path):
    bels = placed(tangle(300), tmp_path, 50)
    assert len(set(bels.values())) == len(bels)
    sites, enables = read_sites(PART), defaultdict(set)
    for i in range(300):
        assert bels[f"ff{i}"] == bels[f"lut{i}"].replace(".K", ".FF")
        assert sites[tile_of(bels[f"ff{i}"])].kind == Kind.LOGIC
        enables[bels[f"ff{i}"].partition(".")[0]].add(i % 3)
    assert all(len(shared) == 1 for shared in enables.values())
    assert placed(tangle(300), tmp_path, 50) == bels != placed(tangle(300), tmp_path, 50, seed=2)


def test_congested_wires_thin_the_cells_out(tmp_path):
    def tiles(tracks):
        return len({tile_of(bel) for bel in placed(tangle(1000), tmp_path, tracks).values()})

    assert tiles(25) > 1.5 * tiles(1000)


def test_cells_that_cannot_share_the_slices_are_refused(tmp_path):
    """Each flip-flop has a reset of its own, and so needs a tile."""
    cells = {f"ff{i}": cell(FLIP_FLOP, i, LSR=10**6 + i) for i in range(3037)}
    with pytest.raises(StepError, match="too few slices"):
        placed(module_of(cells), tmp_path, 50)


@pytest.mark.parametrize(
    ("size", "tiles", "rams", "multipliers"), [(25, 3036, 56, 28), (85, 10_455, 208, 156)]
)
def test_the_sites_are_those_of_the_data_sheet(size, tiles, rams, multipliers):
    kinds = Counter(site.kind for site in read_sites(f"LFE5U-{size}F-6BG381C").values())
    assert kinds == {Kind.LOGIC: tiles, Kind.BLOCK_RAM: rams, Kind.MULTIPLIER: multipliers}


@settings(max_examples=15, deadline=None)
@given(st.integers(0, 10**6), st.integers(1, 1500))
def test_buffers_keep_every_load_on_its_signal(seed, count):
    sites = {(x, y): Site(Kind.LOGIC) for x in range(30) for y in range(30)}
    spots = random.Random(seed).sample([(t, p) for t in sites for p in range(8)], count + 2)
    cells = {f"source{net}": cell(FLIP_FLOP, net) for net in (0, 1)}
    cells |= {f"ff{i}": cell(FLIP_FLOP, 2 + i, CE=i % 2) for i in range(count)}
    bels = {name: logic_bel(FLIP_FLOP, *spot) for name, spot in zip(cells, spots, strict=True)}
    add_buffers(module_of(cells), bels, sites)

    assert len(set(bels.values())) == len(cells)
    buffers = [one["connections"] for one in cells.values() if one["type"] == COMB]
    source_of = {buffer["F"][0]: buffer["D"][0] for buffer in buffers}
    reached, in_tile = defaultdict(set), {}
    for i in range(count):
        (net,), tile = cells[f"ff{i}"]["connections"]["CE"], tile_of(bels[f"ff{i}"])
        reached[net].add(tile)
        assert in_tile.setdefault((tile, i % 2), net) == net
        while net in source_of:
            net = source_of[net]
        assert net == i % 2
    assert max(map(len, reached.values())) <= 60


def test_only_a_gate_before_a_wide_net_skips_the_buffers_and_never_a_write_enable():
    """The halves of a LUT RAM share one wire for that, even if only one drives a wide net."""
    sites = {(x, y): Site(Kind.LOGIC) for x in range(10) for y in range(10)}
    cells = {f"ff{i}": cell(FLIP_FLOP, 10 + i, CE=0, LSR=1) for i in range(100)}
    bels = {name: logic_bel(FLIP_FLOP, tile, 0) for name, tile in zip(cells, sites, strict=True)}
    cells |= {"source": cell(COMB, 0), "wide": cell(COMB, 1, A=0, WRE=0)}
    cells |= {"narrow": cell(COMB, 2, A=0, WRE=0)}
    bels |= {name: logic_bel(COMB, (0, 0), i) for i, name in enumerate(list(cells)[-3:])}
    add_buffers(module_of(cells), bels, sites)
    wide, narrow = cells["wide"]["connections"], cells["narrow"]["connections"]
    assert wide["A"] == [0] != narrow["A"] == narrow["WRE"] == wide["WRE"]


def play(overused, follow):
    for number, left in enumerate(overused, 1):
        follow(f"Info:     iter={number} wires=413724 overused={left} overuse={left} archfail=NA")


def test_a_router_that_converges_is_left_alone():
    stages = []
    play([32155, 18369, 9941, 4357, 2046, 1057, 562, 272, *[1] * 50, 0], Rounds(stages.append))
    assert stages[0] == "routing, round 1 (32,155 wires overused)" and len(stages) == 59


@pytest.mark.parametrize(("overused", "rounds"), [(range(30_000, 0, -1000), 7), ([3] * 999, 300)])
def test_a_stuck_router_is_stopped(overused, rounds):
    with pytest.raises(StuckError, match=f"after {rounds} rounds"):
        play(overused, Rounds(lambda stage: None))


def test_a_stuck_router_gets_one_looser_placement(tmp_path, monkeypatch):
    aims = []
    monkeypatch.setattr(job.Job, "_place", lambda self, tracks: aims.append(tracks))
    monkeypatch.setattr(job, "run_program", lambda *given: play([9000] * 9, given[-1]))
    stuck = job.Job(tmp_path, ecp5_part(PART), 60, 1, None, lambda stage: None, print)
    with pytest.raises(StepError, match=f"the wires do not fit {PART}: 9,000 are still overused"):
        stuck.route_in_steps()
    assert len(aims) == 2 and aims[1] < aims[0]
