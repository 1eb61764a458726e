"""The ports' registers, and the frames in them."""

from spec.design import DMA_WIDTHS
from verif.proof.invariants.holders import Core, Holder, frame_at, loaded, mirror
from verif.proof.invariants.state import State
from verif.proof.limits import Ports
from verif.proof.words import Word, any_of, total

_STAGES = ("slice", "skid")  # the older beat first
_ALL = (1 << DMA_WIDTHS[-1] // 8) - 1


def describe(state: State, core: Core, ports: Ports, closed: Word) -> None:
    """`closed`: the core's newest frame is the last of a DMA transfer."""
    _input(state, core, ports, closed)
    _output(state, core, ports, closed)


def frames_in(state: State, core: Core) -> Word:
    """The number of frames in a core."""
    in_work, loads, completes = (
        state.signal(f"contract.{name}") for name in ("in_work", "loads", "completes")
    )
    holders = [holder.counts for holder in (*core.inlet.holders, *core.leaving)]
    return total([*(in_work[n] for n in range(state.limits.places)), loads, *holders]) - completes


def id_of_result(ports: Ports, carrier: Word) -> Word:
    (_, shift), *mode = ports.result_id
    return any_of([carrier.field(0, shift), *(carrier.field(*field) << shift for field in mode)])


def _input(state: State, core: Core, ports: Ports, closed: Word) -> None:
    # The DMA interface has a register of its own behind the port's two.
    prefixes = [*["dma::read_frames::"] * bool(ports.dma), *(f"s_axis::{s}_" for s in _STAGES)]
    valid, last, data, keep, user = (
        [state.static(prefix + signal) for prefix in prefixes]
        for signal in ("valid", "last", "data", "keep", "user")
    )
    inlet, ends = core.inlet, []
    for n in range(len(prefixes)):
        id = user[n]
        if ports.dma:
            id = data[n] & any_of([keep[n][1] * 0xFF00, keep[n][2] * 0xFF0000]) | data[n] & 0xFF
            state.claim("no empty beat", keep[n][0], valid[n] & ~inlet.beat & last[n])
        register = valid[n], last[n], id.field(0, state.id_bits), ports.frames
        ends.append(inlet.ended_by(*register))
        inlet = inlet.behind(*register)
    first_id = state.signal("contract.first_id")
    state.claim("input beat", state.signal("contract.in_beat") == inlet.beat)
    state.claim("id at the input", first_id == inlet.id, inlet.beat)
    state.claim("input skid", valid[-2], valid[-1])
    holders = [*loaded(state, core), *inlet.holders]
    mirror(
        state, "first.arrived", state.limits.waiting, frame_at(inlet.beat != 0, first_id), holders
    )
    # A frame of unknown mode has no count of beats but this one.
    in_port = core.has_whole.then(0, ends[0].then(1, 2)) * (ports.has_modes and not ports.dma)
    state.in_time("first.load", state.limits.load, core.to_load + in_port)

    # A flag is on the newest frame inside a closed core, and on those that TLAST has ended since.
    flags, held = state.monitor("flags"), state.monitor("waiting")
    count = total(held[n] for n in range(state.limits.waiting))
    closing = (end & flag & bool(ports.dma) for end, flag in zip(ends, last, strict=True))
    flagged = [closed, *closing]
    for n in range(state.limits.waiting):
        cases = (flag & (count == sum(ends[k:], n + 1)) for k, flag in enumerate(flagged))
        state.claim("ends of transfers", flags[n] == any_of(cases))
    state.claim("ends of transfers", closed, state.signal("contract.closing"))


def _output(state: State, core: Core, ports: Ports, closed: Word) -> None:
    dma, flags = ports.dma, state.signal("contract.ends_answer")
    beat, holders = state.signal("contract.out_beat"), []
    ids = state.signal("contract.completed.ids").fields(state.id_bits, len(_STAGES))
    ends: list[Word] = []
    valid, last, carrier = (
        [state.static(f"m_axis::{stage}_{signal}", folded) for stage in _STAGES]
        for signal, folded in (("valid", 0), ("last", 1), ("data" if dma else "user", 0))
    )
    state.claim("output beat", beat < ports.results.of(ids[0]))
    for n, stage in enumerate(_STAGES):
        ahead = total([state.zero, *ends])
        final = beat + 1 == ports.results.of(ahead.pick(ids))
        flag = ahead.pick([flags[0], flags[1]])
        state.claim("TLAST in the port", last[n] == (final & flag if dma else final), valid[n])
        for mask in ("keep", "strb") if dma else ():
            state.claim(
                "all bytes in the port", state.holds(f"m_axis::{stage}_{mask}", _ALL), valid[n]
            )
        ends.append(valid[n] & final)
        has_id = valid[n] & ~beat if dma else valid[n]
        holders.append(Holder(ends[n], id_of_result(ports, carrier[n]), has_id))
        beat = ends[n].then(0, beat + valid[n])
    state.claim("output beat", core.next_out == beat)
    state.claim("output skid", valid[0] & state.signal("contract.was_stalled"), valid[1])
    newest = frame_at(state.signal("contract.completes"), state.signal("contract.completed_id"))
    mirror(state, "contract.completed", state.limits.leaving, newest, [*holders, *core.leaving])
    state.in_time("contract.send", state.limits.send, ends[0].then(1, core.to_send + 1))

    held, in_port = state.signal("contract.leaving"), ends[0] + ends[1]
    in_flight = in_port + frames_in(state, core)
    for n in range(state.limits.leaving):
        expected = held[n] & closed & (in_flight == n + 1)
        state.claim("ends of answers", flags[n] == expected, (in_port <= n) | (not dma))
