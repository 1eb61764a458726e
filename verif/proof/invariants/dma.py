"""The converters between a DMA's records and the core's beats."""

from dataclasses import replace
from itertools import accumulate

from codegen.plan.dma import Dma, Frames, Results
from verif.proof.invariants.holders import Core, Holder, Inlet, frame_at
from verif.proof.invariants.ports import frames_in, id_of_result
from verif.proof.invariants.state import State
from verif.proof.limits import Ports
from verif.proof.words import Word, any_of, at_most_one, first_of


def describe(state: State, core: Core, ports: Ports, dma: Dma) -> tuple[Core, Word]:
    """The core with its converters, and whether its newest frame is the last of a transfer."""
    static, claim = state.static, state.claim
    inlet, to_offer = _read_frames(state, core, ports, dma.frames)
    leaving, next_out = _write_results(state, core, ports, dma.results)

    draining, began, ended = state.statics_of(
        "decode_records", "draining frame_began transfer_ended"
    )
    closed, reopening = draining | ended, state.delay("AroundTheCore")
    phases = [ended, draining, *reopening]
    claim("transfer", at_most_one(phases) & (static("decode_records::closed") == any_of(phases)))
    to_offer += first_of(((pulse, n) for n, pulse in enumerate(reopening, 1)), state.zero)
    closes = static("write_results::valid") & static("write_results::closes")
    wrapped = replace(
        core,
        inlet=inlet,
        to_load=core.to_load + core.has_whole.then(0, to_offer),
        leaving=leaving,
        next_out=next_out,
        to_send=first_of([(static("write_results::flushing"), 1), (closes, 2)], core.to_send + 2),
    )

    waits = any_of(holder.counts for holder in inlet.holders)
    in_flight = static("decode_records::in_flight") + began
    claim("frames in flight", in_flight == frames_in(state, wrapped))
    claim("frames in flight", (in_flight != 0) & ~began, draining)
    claim("frames in flight", ~in_flight, any_of(reopening))
    claim("frames in flight", waits, ended | began)
    in_work, loads = state.signal("contract.in_work"), state.signal("contract.loads")
    claim("closing", state.signal("contract.closing") == closed & ~waits & (in_work != 0) & ~loads)
    padding, record_beat = state.statics_of("read_frames", "padding record_beat")
    claim("padding", padding == closed & (record_beat != 0))
    return wrapped, closed


def _read_frames(state: State, core: Core, ports: Ports, frames: Frames) -> tuple[Inlet, Word]:
    """Also returns how many beats must still move before the core is offered a frame's last."""
    claim, lengths = state.claim, ports.core_frames
    offered, last = state.statics_of("decode_records", "offered last")
    beat, record_beat, padding, skipping, valid = state.statics_of(
        "read_frames", "core_beat record_beat padding skipping valid"
    )
    first = state.static("read_frames::first", frames.window)
    active = (record_beat != 0) | (beat != 0) | (first != frames.window)
    read = record_beat.then(record_beat, frames.beats)
    words, per_beat = frames.beat_bits // frames.word_bits, ports.info.bare.s_axis.samples_per_beat
    located = first + read * words == beat * per_beat + (frames.window + frames.header_words)
    claim("window", (record_beat < frames.beats) & (first <= frames.window))
    claim("window", located & (beat < frames.core_beats), active)

    offered_id, id = map(state.id_in, ("decode_records::control", "read_frames::control"))
    final = core.inlet.ended_by(offered, last, offered_id, lengths)
    by_count = core.inlet.ended_by(offered, ~lengths.of(offered_id), offered_id, lengths)
    claim("whole frames", by_count, final)
    claim("whole frames", lengths.of(core.inlet.id) != 0, core.inlet.beat)
    inlet = core.inlet.behind(offered, last, offered_id, lengths)
    length = lengths.of(id)
    own_last = length.then(length - 1)
    claim("beat on offer", inlet.beat == skipping.then(own_last, beat))
    claim("beat on offer", (skipping == (own_last < beat)) & ~(skipping & offered))
    claim("beat on offer", inlet.id == id, inlet.beat)
    if ports.has_modes:
        extent = "read_frames::held_extent_"
        claim("extent", state.holds(f"{extent}unknown", ~length), active)
        claim("extent", state.holds(f"{extent}last_core_beat", own_last), active & (length != 0))

    holders = (*inlet.holders, frame_at(active & ~inlet.beat, id))
    to_offer = (frames.core_beats - beat) + (frames.beats - active.then(read))
    to_offer += (~active | (record_beat != 0) & ~padding) & ~valid
    return Inlet(holders, padding.then(0, record_beat), id), final.then(0, to_offer)


def _write_results(
    state: State, core: Core, ports: Ports, results: Results
) -> tuple[list[Holder], Word]:
    valid, flushing, opens, closes, header = state.statics_of(
        "write_results", "valid flushing opens closes header"
    )
    claim, id, beat = state.claim, id_of_result(ports, header), core.next_out
    merged = valid.then(beat.then(beat, ports.core_results.of(id)) - 1, beat)
    grains = results.grains * (ports.beats_out if ports.has_modes else 1)
    if ports.has_modes:
        claim("beat from the core", state.holds("write_results::between_results", ~beat))
    else:
        claim("beat from the core", state.holds("write_results::core_beat", beat))
    claim("beat from the core", (opens == ~merged) & (closes == ~beat), valid)
    claim("beat from the core", state.holds("write_results::grains", merged.pick(grains)), valid)

    # A word is written only when the next decisions overflow it.
    in_header, in_word = (
        bits // results.grain_bits for bits in (results.header_bits, results.beat_bits)
    )
    totals = list(accumulate(grains[:-1], initial=in_header))
    filled = merged.pick([(total - 1) % in_word + 1 for total in totals])
    written = merged.pick([(total - 1) // in_word for total in totals])
    claim("grains", state.holds("write_results::filled", filled) & ~(flushing & (merged != 0)))

    word = any_of(
        state.static(f"write_results::word_{n}") << n * results.grain_bits for n in range(in_header)
    )
    flushed_id = state.ghost(state.id_bits, lambda _: id)
    last_word = ports.results.of(flushed_id) - 1
    next_out = flushing.then(last_word, written)
    holders = [
        Holder(state.zero, id_of_result(ports, word), (flushing | (merged != 0)) & ~next_out),
        frame_at(flushing, flushed_id),
        Holder(valid & closes, id, valid),
        *core.leaving,
    ]
    return holders, next_out
