"""The ports' registers, and how the contract's queues mirror the frames in the core."""

from collections.abc import Sequence

from verif.proof.invariants.state import Core, Holder, State, frame_at
from verif.proof.model import ID_BITS
from verif.proof.words import Word, any_of

_STAGES = ("slice", "skid")  # the older beat first


def describe(state: State, core: Core, *, dma: bool) -> None:
    was_decoding = state.signal("contract.was_decoding")
    for context, id in enumerate(core.decoding_ids):
        busy = was_decoding[context] & state.signal("contract.decoding")[context]
        known = state.signal("contract.ids").field(context * ID_BITS, ID_BITS)
        state.claim("ids of decoding frames", id == known, busy)
    _input(state, core, dma)
    _output(state, core, dma)


def _input(state: State, core: Core, dma: bool) -> None:
    block = core.reader
    loaded = state.signal("contract.loaded")
    holders = [frame_at(loaded[context], id) for context, id in enumerate(core.decoding_ids)]
    holders += core.arriving
    # The DMA interface has a register of its own behind the port's two.
    prefixes = [*[""] * dma, *(f"s_axis_{stage}_" for stage in _STAGES)]
    valid, last, data, keep, user = (
        [state.static(f"{block}::{prefix}{signal}") for prefix in prefixes]
        for signal in ("valid", "last", "data", "keep", "user")
    )
    beat, ends = core.next_in, []
    for n in range(len(prefixes)):
        id = data[n] & keep[n][1].then(0xFFFF, 0xFF) if dma else user[n]
        holders.append(frame_at(valid[n] & ~beat, id.field(0, ID_BITS)))
        if dma:
            state.claim("no empty beat", keep[n][0], valid[n] & ~beat & last[n])
        ends.append(valid[n] & (last[n] | (beat == core.beats_in - 1)))
        beat = ends[n].then(0, beat + valid[n])
    state.claim("input beat", state.signal("contract.in_beat") == beat)
    state.claim("input skid", valid[-2], valid[-1])
    newest = frame_at(beat != 0, state.signal("contract.first_id"))
    _mirror(state, "arrived", state.limits.waiting, newest, holders)
    state.in_time("load", state.limits.load, core.to_load)

    # A flag is on the newest frame inside a closed core, and on those that TLAST has ended since.
    flags, held = state.signal("contract.ends_transfer"), state.signal("contract.waiting")
    count = sum((held[n] for n in range(state.limits.waiting)), state.zero)
    flagged = [core.closed, *(end & flag & dma for end, flag in zip(ends, last, strict=True))]
    for n in range(state.limits.waiting):
        cases = (flag & (count == sum(ends[k:], n + 1)) for k, flag in enumerate(flagged))
        state.claim("ends of transfers", flags[n] == any_of(cases))
    state.claim("ends of transfers", core.closed, state.signal("contract.closing"))


def _output(state: State, core: Core, dma: bool) -> None:
    block = core.writer
    beat, holders = state.signal("contract.out_beat"), []
    ends: list[Word] = []
    flags = state.signal("contract.ends_answer")
    valid, last, carrier = (
        [state.static(f"{block}::m_axis_{stage}_{signal}", folded) for stage in _STAGES]
        for signal, folded in (("valid", 0), ("last", 1), ("data" if dma else "user", 0))
    )
    state.claim("output beat", beat < core.beats_out)
    for n in range(len(_STAGES)):
        final = beat == core.beats_out - 1
        flag = ends[0].then(flags[1], flags[0]) if ends else flags[0]
        state.claim("TLAST in the port", last[n] == (final & flag if dma else final), valid[n])
        for mask in ("keep", "strb") if dma else ():
            held = state.static(f"{block}::m_axis_{_STAGES[n]}_{mask}", 1)
            state.claim("all bytes in the port", held == (1 << len(held.bits)) - 1, valid[n])
        ends.append(valid[n] & final)
        has_id = valid[n] & ~beat if dma else valid[n]
        holders.append(Holder(ends[n], carrier[n].field(0, ID_BITS), has_id))
        beat = beat.after(core.beats_out, valid[n])
    state.claim("output beat", core.next_out == beat)
    state.claim("output skid", valid[0] & state.signal("contract.was_stalled"), valid[1])
    finished = state.signal("contract.finished") != 0
    newest = frame_at(finished, state.signal("contract.finished_id"))
    _mirror(state, "completed", state.limits.leaving, newest, [*holders, *core.leaving])
    state.in_time("send", state.limits.send, ends[0].then(1, core.to_send + 1))

    held, in_port = state.signal("contract.leaving"), ends[0] + ends[1]
    in_flight = sum((holder.counts for holder in (*core.arriving, *core.leaving)), state.zero)
    in_flight += sum(state.signal("contract.decoding")[c] for c in range(state.limits.contexts))
    for n in range(state.limits.leaving):
        expected = held[n] & core.closed & (in_port + in_flight == n + 1)
        state.claim("ends of answers", flags[n] == expected, (in_port <= n) | (not dma))


def _mirror(
    state: State, queue: str, depth: int, newest: Holder, holders: Sequence[Holder]
) -> None:
    """The holders hold the queue's frames, in order, and then one that it has yet to take."""
    row, ids = (state.signal(f"contract.{queue}.{part}") for part in ("held", "ids"))
    held = [row[n] for n in range(depth + 1)]
    known = [held[n].then(ids.field(n * ID_BITS, ID_BITS), newest.id) for n in range(depth + 1)]
    for n in range(depth):
        state.claim(f"{queue} queue", held[n], held[n + 1])
    present = _one_more(held, newest.counts)

    passed = [state.zero] * (depth + 2)
    for holder in holders:
        here = [
            before & ~this for before, this in zip([~state.zero, *passed], passed, strict=False)
        ]
        for n in range(depth + 1):
            state.claim(f"{queue} ids", holder.id == known[n], holder.has_id & here[n])
        passed = _one_more(passed, holder.counts)
    pairs = zip(passed, [*present, state.zero], strict=True)
    state.claim(f"{queue} frames", ~any_of(ours ^ theirs for ours, theirs in pairs))


def _one_more(row: Sequence[Word], adding: Word) -> list[Word]:
    return [this | below & adding for below, this in zip([adding, *row], row, strict=False)]
