"""The Yosys scripts."""

from collections.abc import Collection, Sequence
from pathlib import PurePosixPath

from hls.tools.yosys.cells import PRIMITIVES
from hls.tools.yosys.netlist import REGISTER_ATTRIBUTE

SYNTH = "synth_xilinx -family xc7 -noiopad -noclkbuf -nowidelut"
ECP5_SYNTH = "synth_lattice -family ecp5 -nowidelut"
# ABC knows nothing of fan-out, and would let an enable of a thousand flip-flops grow as deep as
# the deepest adder. With -t, every output gets its own least depth.
LEAST_DEPTH = "&dc2; &dch -f -r; &if -W 300 -t"
# This one may also use the slices' own multiplexers, which make one function of up to seven inputs.
FEWEST_LUTS = "&dch -f -r; &if -W 300 -a -C 32; &mfs"

_GROUP = 6
_MARK_REGISTERS = f"""\
proc
# Marks the C++ variables, so that a flip-flop can be named after mapping.
setattr -set {REGISTER_ATTRIBUTE} 1 t:$dff %co:+[Q] w:* %i"""
_ECP5_SCRIPT = """\
read_verilog -sv {files}
{synth} -top {top} -run :coarse
{mark_registers}
{keep_apart}{synth} -run coarse:map_luts
# The LUT mapper would drop the marked names. Any earlier, keeping them would hinder mapping.
setattr -set keep 1 a:{register}
{map_apart}scratchpad -set abc9.script "+{least_depth}"
{synth} -run map_luts:map_cells
{rejoin}{synth} -run map_cells:check
rename -enumerate c:*
check -assert
hierarchy -purge_lib
blackbox =A:whitebox
write_json netlist.json
"""
_APART = {
    "keep_apart": "setattr -mod -set keep_hierarchy 1 {modules}\n",
    # abc9 maps a whole design in one way, so each way gets a copy with stubs of the rest.
    "map_apart": f"""\
design -save gates
blackbox A:top
scratchpad -set abc9.script "+{FEWEST_LUTS}"
abc9 -W 300
design -stash apart
design -load gates
blackbox A:keep_hierarchy
""",
    "rejoin": """\
design -copy-from apart A:keep_hierarchy
setattr -mod -unset keep_hierarchy
flatten
opt_clean
""",
}
_SCRIPT = """\
read_verilog -sv {files}
hierarchy -check -top {top}
{mark_registers}
{synth} -top {top} -run :map_luts

# For every module that it maps, abc9 walks the whole design and its library. So each is mapped
# among empty stubs of the others and the few primitives in use, which is much faster.
setattr -mod -set hars_needed 1 {library}
delete =A:blackbox =A:whitebox %u =A:hars_needed %d
design -save gates
blackbox *
design -stash stubs
{mapping}
design -load stubs
design -copy-from luts *
{synth} -run finalize:
rename -enumerate c:*
delete =A:blackbox
write_json netlist.json

# Timing needs the library's delays and one flat module, and is slow on wide wires.
read_verilog -lib -specify +/xilinx/cells_sim.v
flatten -noscopeinfo
splitnets -ports
opt_clean -purge
setattr -set hars_unused 1 w:* c:* %ci1 %d o:* %d
"""
_MAP = """\
design -load stubs
design -copy-from gates {modules}
{aim}
{synth} -run map_luts:finalize
design -copy-to luts *
"""
_FOR_AREA = f'scratchpad -set abc9.script "+{FEWEST_LUTS}"'
_FOR_DELAY = "scratchpad -unset abc9.script"


def script(
    files: Sequence[str], top: str, large_modules: Collection[str], for_area: Collection[str]
) -> str:
    """Each file holds the module of its name. Large ones are mapped alone, the rest in groups.

    The large ones in `for_area` are mapped for the fewest LUTs.
    """
    small = [name for file in files if (name := PurePosixPath(file).stem) not in large_modules]
    groups = (" ".join(small[i : i + _GROUP]) for i in range(0, len(small), _GROUP))
    mapping = (
        _MAP.format(modules=names, synth=SYNTH, aim=_FOR_AREA if names in for_area else _FOR_DELAY)
        for names in [*large_modules, *groups]
    )
    return _SCRIPT.format(
        files=" ".join(files),
        top=top,
        mark_registers=_MARK_REGISTERS,
        synth=SYNTH,
        library=" ".join(f"={cell}" for cell in (*PRIMITIVES, "$__ABC9_LUT?")),
        mapping="".join(mapping),
    )


def ecp5_script(files: Sequence[str], top: str, apart: Collection[str]) -> str:
    """One flat netlist for nextpnr, mapped for the least depth. The modules in `apart` are mapped
    for the fewest LUTs instead, each once for all its instances."""
    modules = " ".join(apart)
    return _ECP5_SCRIPT.format(
        files=" ".join(files),
        top=top,
        register=REGISTER_ATTRIBUTE,
        mark_registers=_MARK_REGISTERS,
        synth=ECP5_SYNTH,
        least_depth=LEAST_DEPTH,
        **{key: text.format(modules=modules) if apart else "" for key, text in _APART.items()},
    )
