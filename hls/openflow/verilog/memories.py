"""A memory as a Verilog module of its own, in the form that synthesis maps to RAM."""

from hls.openflow.logic.netlist import Memory
from hls.openflow.logic.wiring import ones, runs
from hls.openflow.verilog.signals import Declaration, literal

POWER_UP = "`ifndef HARS_RANDOM_INIT\n  initial begin"


def packed(word: int, columns: int) -> int:
    """The word's bits in these columns, moved together."""
    result = position = 0
    for start, length in runs(columns):
        result |= (word >> start & ones(length)) << position
        position += length
    return result


def memory_body(memory: Memory, columns: int) -> str:
    """The module's text after its name."""
    width, depth = columns.bit_count(), len(memory.contents)
    address, word = f"[{memory.address_width - 1}:0]", f"[{width - 1}:0]"
    ports, logic, outputs = ["input ap_clk"], [], []
    for n, read in enumerate(memory.reads):
        ports.append(f"input {address} read_address{n}")
        if read.registered:
            ports += [f"input read_enable{n}", f"output reg {word} read_data{n}"]
            logic.append(
                f"always @(posedge ap_clk) if (read_enable{n}) "
                f"read_data{n} <= words[read_address{n}];"
            )
            outputs.append(f"read_data{n} = {literal(0, width)};")
        else:
            ports.append(f"output {word} read_data{n}")
            logic.append(f"assign read_data{n} = words[read_address{n}];")
    if memory.writes:
        logic.append("always @(posedge ap_clk) begin")
        for n in range(len(memory.writes)):
            ports += [f"input {address} write_address{n}", f"input write_enable{n}"]
            ports.append(f"input {word} write_data{n}")
            logic.append(f"  if (write_enable{n}) words[write_address{n}] <= write_data{n};")
        logic.append("end")

    contents = [literal(packed(value, columns), width) for value in memory.contents]
    start = [f"words[{n}] = {value};" for n, value in enumerate(contents)]
    if len(set(contents)) == 1:
        logic.insert(0, "integer i;")
        start = [f"for (i = 0; i < {depth}; i = i + 1) words[i] = {contents[0]};"]
        if memory.block and memory.writes and not any(memory.contents):
            # Block RAM starts as zeros anyway, and Yosys takes many minutes over a long loop.
            start = ["`ifndef SYNTHESIS", *start, "`endif"]
    if memory.writes:
        logic += power_up(start + outputs)
    else:
        logic += [*power_up(outputs), "initial begin", *(f"  {line}" for line in start), "end"]
    style = "block" if memory.block else "distributed" if memory.writes else "logic"
    kind = "ram" if memory.writes else "rom"
    declaration = f'(* {kind}_style = "{style}" *) reg {word} words [0:{depth - 1}];'
    return module_body([*map(Declaration, ports)], [declaration, *logic])


def power_up(assignments: list[str]) -> list[str]:
    """The initial values after configuration. HARS_RANDOM_INIT leaves them out."""
    return (
        [POWER_UP, *(f"  {line}" for line in assignments), "end", "`endif"] if assignments else []
    )


def module_body(ports: list[Declaration], lines: list[str]) -> str:
    header = "\n".join(f"  {port.ending(',' * (port is not ports[-1]))}" for port in ports)
    return f"(\n{header}\n);\n" + "".join(f"  {line}\n" for line in lines) + "endmodule\n"
