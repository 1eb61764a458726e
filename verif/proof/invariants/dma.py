"""The converters between a DMA's records and the core's beats."""

from itertools import accumulate

from codegen.plan.dma import FRAME_HEADER_BYTES, Dma, Frames, Results
from verif.proof.invariants.state import Core, Holder, State, frame_at
from verif.proof.model import ID_BITS
from verif.proof.words import Word, any_of, at_most_one, first_of


def describe(state: State, core: Core, dma: Dma, samples_per_beat: int) -> Core:
    static, claim = state.static, state.claim
    arriving, to_offer = _read_frames(state, core, dma.frames, samples_per_beat)
    leaving, next_out = _write_results(state, core, dma.results)

    draining, began, ended = (
        static(f"decode_records::{name}") for name in ("draining", "frame_began", "transfer_ended")
    )
    closed, reopening = draining | ended, state.delay("decode_records")
    phases = [ended, draining, *reopening]
    claim("transfer", at_most_one(phases) & (static("decode_records::closed") == any_of(phases)))

    waits, decoding = [holder.counts for holder in arriving], state.signal("contract.decoding")
    frames = [*waits, *(decoding[c] for c in range(state.limits.contexts))]
    frames += (holder.counts for holder in leaving)
    in_flight = static("decode_records::in_flight") + began
    claim("frames in flight", in_flight == sum(frames, state.zero))
    claim("frames in flight", (in_flight != 0) & ~began, draining)
    claim("frames in flight", ~in_flight, any_of(reopening))
    claim("frames in flight", any_of(waits), ended | began)
    all_loaded, was_decoding = closed & ~any_of(waits), state.signal("contract.was_decoding")
    closing = all_loaded & (was_decoding != 0) & ~state.signal("contract.loaded")
    claim("closing", state.signal("contract.closing") == closing)

    padding, record_beat = static("read_frames::padding"), static("read_frames::record_beat")
    claim("padding", padding == closed & (record_beat != 0))
    to_offer += first_of(((pulse, n) for n, pulse in enumerate(reopening, 1)), state.zero)
    closes = static("write_results::valid") & static("write_results::closes")
    return Core(
        beats_in=dma.frames.beats,
        beats_out=dma.results.beats,
        next_in=padding.then(0, record_beat),
        next_out=next_out,
        arriving=arriving,
        has_whole=core.has_whole,
        closed=closed,
        decoding_ids=core.decoding_ids,
        leaving=leaving,
        to_load=core.to_load + core.has_whole.then(0, to_offer),
        to_send=first_of([(static("write_results::flushing"), 1), (closes, 2)], core.to_send + 2),
        reader="dma::read_frames",
        writer="dma::write_results",
    )


def _read_frames(
    state: State, core: Core, frames: Frames, per_beat: int
) -> tuple[list[Holder], Word]:
    """Also returns how many beats must still move before the core is offered a frame's last."""
    static, claim = state.static, state.claim
    offered, last = static("decode_records::offered"), static("decode_records::last")
    final = core.next_in == core.beats_in - 1
    beat, record_beat = static("read_frames::core_beat"), static("read_frames::record_beat")
    claim("beat on offer", beat == core.next_in.after(core.beats_in, offered))
    claim("beat on offer", ~static(f"{core.reader}::padding") & (final | ~(offered & last)))

    first = static("read_frames::first", frames.window)
    active = (record_beat != 0) | (beat != 0) | (first != frames.window)
    read = record_beat.then(record_beat, frames.beats)
    header, words = 8 * FRAME_HEADER_BYTES // frames.word_bits, frames.beat_bits // frames.word_bits
    claim("window", (record_beat < frames.beats) & (first <= frames.window))
    claim("window", first + read * words == beat * per_beat + (frames.window + header), active)

    holders = [
        *core.arriving,
        frame_at(offered & ~core.next_in, static("decode_records::control").field(0, ID_BITS)),
        frame_at(active & ~beat, static("read_frames::control").field(0, ID_BITS)),
    ]
    to_offer = (core.beats_in - beat) + (frames.beats - active.then(read))
    unread = ~active | (record_beat != 0) & ~static("read_frames::padding")
    to_offer += unread & ~static("read_frames::valid")
    return holders, (offered & final).then(0, to_offer)


def _write_results(state: State, core: Core, results: Results) -> tuple[list[Holder], Word]:
    claim, beats = state.claim, core.beats_out
    valid, flushing, beat, opens, closes = (
        state.static(f"write_results::{name}")
        for name in ("valid", "flushing", "core_beat", "opens", "closes")
    )
    merged = beat.before(beats, valid)
    claim("beat from the core", beat == core.next_out)
    claim("beat from the core", (opens == ~merged) & (closes == ~beat), valid)
    claim(
        "beat from the core",
        state.holds("write_results::grains", merged.pick(results.grains)),
        valid,
    )

    # A word is written only when the next decisions overflow it.
    header, in_word = (
        bits // results.grain_bits for bits in (results.header_bits, results.beat_bits)
    )
    totals = list(accumulate(results.grains[:-1], initial=header))
    filled = merged.pick([(total - 1) % in_word + 1 for total in totals])
    written = merged.pick([(total - 1) // in_word for total in totals])
    claim("grains", state.holds("write_results::filled", filled) & ~(flushing & (merged != 0)))

    grains = range(0, ID_BITS, results.grain_bits)
    id = any_of(
        state.static(f"write_results::word_{n}") * (1 << low) for n, low in enumerate(grains)
    )
    id = id.field(0, ID_BITS)
    holders = [
        Holder(flushing, id, flushing & (results.beats == 1)),
        Holder(state.zero, id, (merged != 0) & ~written),
        Holder(
            valid & closes, state.static("write_results::header").field(0, ID_BITS), valid & opens
        ),
        *core.leaving,
    ]
    return holders, flushing.then(results.beats - 1, written)
