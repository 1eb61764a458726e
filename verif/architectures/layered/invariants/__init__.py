"""The layered kernel: every context has one owner, and is on its way to the next."""

from codegen.architectures import plan_core
from spec import Design
from verif.architectures.layered.bounds import RELEASE, Bounds
from verif.architectures.layered.invariants.checker import Checking, describe_checker
from verif.architectures.layered.invariants.frames import Frames
from verif.architectures.layered.invariants.loader import describe_loader
from verif.architectures.layered.invariants.output import Output, describe_output
from verif.architectures.layered.invariants.scheduler import describe_scheduler
from verif.architectures.layered.invariants.turns import Turns
from verif.proof.invariants.holders import Core
from verif.proof.invariants.state import State
from verif.proof.limits import Ports
from verif.proof.words import Word, any_of, exactly, first_of


def describe(state: State, design: Design, ports: Ports) -> Core:
    return describe_kernel(state, Bounds(plan_core(design)))[0]


def describe_kernel(state: State, bounds: Bounds) -> tuple[Core, Output]:
    state = state.within("layered")
    claim, frames = state.claim, Frames(state, bounds)
    loader, output = describe_loader(state, bounds, frames), describe_output(state, bounds, frames)
    passes = describe_scheduler(state, bounds, loader)
    checks = describe_checker(state, bounds, frames, output.side)
    vacant, to_send = Turns(state, "Loading"), Turns(state, "Unloading")
    freed, decoding = state.static("decode::freed"), state.monitor("decoding")
    claim("owners' copies", state.owners("was_decoding") == state.monitor("was_decoding"))

    for c in range(bounds.contexts):
        loads, reads = loader.busy & (loader.context == c), output.reads & (output.context == c)
        inside = [*checks[c].places, *passes[c].places, to_send.holds(c)]
        claim("one owner", exactly(decoding[c], inside))
        claim("one owner", exactly(~decoding[c], [freed[c], vacant.holds(c), loads, reads]))
        _frame(state, bounds, frames, c, decoding[c] | reads)

        iterates, is_checked = any_of(passes[c].places), any_of(checks[c].places)
        last_chunk_passed = any_of([*loader.side.walker.newest[1:], loader.stored])
        claim("timings", passes[c].has_timing, iterates | is_checked | loads & last_chunk_passed)
        claim("counts", ~frames.at_limit[c], iterates)
        claim("counts", checks[c].unchosen, frames.iterated[c])

        to_iterate = passes[c].to_end + 1
        to_turn = to_send.wait(c, output.busy_for, bounds.output_turn)
        _deadlines(state, bounds, frames, c, checks[c], first_of([(iterates, to_iterate)], to_turn))

    # With no context to load into, the output is about to free one.
    to_free = first_of(
        [(vacant.offered, 1), (vacant.waiting, 2), (freed, RELEASE)], output.busy_for + RELEASE
    )
    core = Core(
        inlet=loader.inlet,
        has_whole=loader.has_whole,
        to_load=loader.busy.then(loader.to_load, to_free + bounds.load),
        decoding_ids=frames.ids,
        leaving=output.leaving,
        next_out=output.next_out,
        to_send=output.to_send,
    )
    return core, output


def _frame(state: State, bounds: Bounds, frames: Frames, c: int, in_use: Word) -> None:
    count, limit = frames.counts[c] + frames.iterated[c], frames.limits[c]
    state.claim("modes", frames.has_mode(f"decode::frames_{c}_", frames.ids[c]), in_use)
    state.claim("counts", (count <= limit) & (limit <= bounds.iterations), in_use)


def _deadlines(
    state: State, bounds: Bounds, frames: Frames, c: int, check: Checking, elsewhere: Word
) -> None:
    """A context's count rises, or it finishes. Unless it is being checked, that is `elsewhere`."""
    seen, limits = state.monitor(f"contexts[{c}].at_limit"), state.limits
    reached = frames.counts[c] == frames.limits[c]
    state.claim("limit", state.monitor("was_decoding")[c], seen)
    state.claim("limit", reached, seen & state.monitor("decoding")[c])

    after_check = reached.then(bounds.await_output, max(bounds.iterate, bounds.await_output))
    remaining = first_of(
        [(frames.iterated[c], 1), (any_of(check.places), check.to_verdict + after_check)], elsewhere
    )
    for name in ("first", "next", "last"):
        deadline = f"{state.stage}.contexts[{c}].{name}"
        state.in_time(deadline, getattr(limits, f"{name}_pass"), remaining)
