"""What UG1399 lists as unsupported, and what it leaves undefined.

The open flow looks only at the statements that it reaches. Vitis refuses these wherever the top
function might lead, even behind a condition that is never true.
"""

import re
from collections.abc import Iterator

from hls.checks.loops import Loops, components
from hls.checks.result import Check, brief, verdict
from hls.checks.words import Words
from hls.openflow.errors import Location
from hls.openflow.frontend import clang
from hls.openflow.frontend.pragmas import Pragma, numbered_lines
from hls.openflow.ir.module import THROUGH_POINTER, Function, Program
from hls.openflow.logic.netlist import cone
from hls.openflow.logic.wiring import Node, operands

# Vivado HLS refused more (XFORM 203-103). Vitis documents no limit of its own.
_MOST_PARTITIONS = 1024
# Vitis 2025.1 turns a function's static array of so few words into registers (HLS 214-421).
_MOST_WORDS_IN_REGISTERS = 4
_BUILT_IN = ("@llvm.", "@__hars_", "@__cxa_guard")
_SOMETIMES_UNSET = ("conditional-uninitialized", "sometimes-uninitialized")
_HEAP = re.compile(r"@(_Zn[wa]|_Zd[la]|(m|c|re)alloc$|free$)")
_POINTER_CAST = re.compile(r"\breinterpret_cast\b|(?<![\w>)\]])\(\s*[\w:<>, ]+[*&]\s*\)\s*[&\w(]")


def check_calls(program: Program, pragmas: list[Pragma], top: str) -> Check:
    """The call graph, before any optimization."""
    groups = components(
        program.symbols_named(top),
        lambda symbol: [c for c, _ in _calls(program, symbol) if program.defines(c)],
    )
    findings = [
        finding
        for group in groups
        for symbol in group
        for finding in _call_faults(program, pragmas, symbol, group)
    ]
    summary = f"{len(groups)} function(s): no recursion, system call, heap or function pointer"
    return verdict("calls", summary, findings)


def check_constructs(text: str, loops: Loops) -> Check:
    """`text` is the preprocessed source."""
    words = loops.words
    findings = [*_casts(text), *_unset_values(loops), *_partitions(words), *_shared_state(words)]
    findings += [*_long_shifts(words), *_small_memories(words)]
    findings += (
        f"{where}: {warning}, and Vitis keeps no value from an earlier round or call: give it an "
        "initial value"
        for where, warning in clang.warnings(text, _SOMETIMES_UNSET)
    )
    findings += (
        f"{where}: this loop's length varies, and Vitis pipelines a function only if it can unroll "
        "every loop: give it a constant bound, and skip rounds with `continue`"
        for where in words.uneven_loops
    )
    summary = (
        "no pointer cast, unset value, variable loop, oversized partition, shared static, "
        "shift by the width, or distance on a tiny memory"
    )
    return verdict("constructs", summary, findings)


def _calls(program: Program, symbol: str) -> list[tuple[str, str]]:
    """Each callee, with the debug entry of its call."""
    return [
        (operands[0], debug)
        for block in program.function(symbol).blocks
        for op, _, operands, debug in block.body
        if op == "call" or (op == "refuse" and operands[0] == THROUGH_POINTER)
    ]


def _call_faults(
    program: Program, pragmas: list[Pragma], caller: str, cycle: list[str]
) -> Iterator[str]:
    for callee, debug in _calls(program, caller):
        if callee.startswith(_BUILT_IN):
            continue
        where = program.debug.location(debug or program.function(caller).debug)
        if callee == THROUGH_POINTER:
            yield f"{where}: Vitis refuses function pointers and virtual calls: use a template"
        elif _HEAP.match(callee):
            yield f"{where}: Vitis refuses dynamic memory: use an array of fixed size"
        elif not program.defines(callee):
            yield (
                f"{where}: {callee[1:]} is not part of the design, and Vitis refuses system "
                "calls: put the call inside #ifndef __SYNTHESIS__"
            )
        elif callee in cycle:
            yield (
                f"{where}: this call of {program.function(callee).name} is recursive, which Vitis "
                "refuses even where it ends at compile time: use a loop or a template"
            )
        elif fault := _pragma_fault(program, pragmas, program.function(callee)):
            yield f"{where}: {fault}"


def _pragma_fault(program: Program, pragmas: list[Pragma], function: Function) -> str | None:
    stated = {pragmas[number].kind: pragmas[number].options for number in function.pragmas}
    if "INLINE" not in stated:
        if "Artificial" in program.debug.fields(function.debug).get("flags", ""):
            return None
        return (
            f"{function.name} has no INLINE pragma, so Vitis may build it as a module, and its "
            "result is then no constant: add one, or call it in a constant expression"
        )
    if "off" in stated["INLINE"] and "PIPELINE" not in stated:
        return f"{function.name} is a module in a pipeline: give it #pragma HLS PIPELINE II=1"
    return None


def _casts(text: str) -> Iterator[str]:
    for where, line in numbered_lines(text):
        if _POINTER_CAST.search(line) and not where.file.startswith(str(clang.STAND_IN_HEADERS)):
            yield f"{where}: Vitis casts pointers only between C's own types: convert the value"


def _unset_values(loops: Loops) -> Iterator[str]:
    """Values that nothing has written on any path. Vitis may delete all that depends on one."""
    words, netlist = loops.words, loops.words.netlist
    roots = [node for end in loops.written for node in loops.inputs(end)]
    roots += [register.next for register in netlist.registers.values()]
    roots += [port.node for module in (netlist.top, *netlist.shared) for port in module.outputs]
    lines: list[Location] = [
        words.lines(node)[0]
        for node in cone(roots)
        if node.op != "index" and any(map(_is_unset, operands(node)))
    ]
    lines += [write.where for write in loops.written if _is_unset(write.data)]
    lines += [r.where for r in netlist.registers.values() if _is_unset(r.next)]
    for where in lines:
        yield f"{where}: this uses a variable that was never written: give it an initial value"


def _is_unset(node: Node) -> bool:
    return node.op == "unset"


def _partitions(words: Words) -> Iterator[str]:
    for target, where in words.partitioned.items():
        count = max(dimension.count for dimension in target.partitioned)
        if count > _MOST_PARTITIONS:
            yield (
                f"{where}: {target.name} is split into {count:,} parts, and Vitis may refuse more "
                f"than {_MOST_PARTITIONS:,}: pack its elements into words"
            )


def _long_shifts(words: Words) -> Iterator[str]:
    longest = {shift.lines[0]: shift for shift in sorted(words.long_shifts, key=lambda s: s[1:])}
    for lines, distance, width in longest.values():
        called = f" (called from {brief(lines[1:])})" if lines[1:] else ""
        yield (
            f"{lines[0]}: this can shift a word of {width} bits by {distance:,}{called}. C "
            "simulation may give 0 for that, but in synthesis it is undefined: widen the word, "
            f"narrow the distance's type, or shift only `if (distance < {width})`"
        )


def _small_memories(words: Words) -> Iterator[str]:
    for memory in words.netlist.memories:
        depth = len(memory.contents)
        for claim in memory.claims if depth <= _MOST_WORDS_IN_REGISTERS else ():
            if claim.distance and claim.distance > 1:
                yield (
                    f"{claim.where}: {memory.variable} has only {depth} word(s), so Vitis may "
                    f"build it of registers, which lose the distance of {claim.distance}: give it "
                    f"at least {_MOST_WORDS_IN_REGISTERS + 1} words"
                )


def _shared_state(words: Words) -> Iterator[str]:
    for function, calls in words.calls.items():
        if len(calls) > 1 and function in words.stateful:
            yield (
                f"{calls[1]}: {function.name} uses statics and is not inlined, so its calls share "
                "one module and take a clock each: pass the state in and out by value"
            )
