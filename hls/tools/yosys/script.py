"""The Yosys scripts."""

from collections.abc import Collection, Sequence
from pathlib import PurePosixPath

from hls.tools.yosys.cells import PRIMITIVES
from hls.tools.yosys.netlist import REGISTER_ATTRIBUTE

SYNTH = "synth_xilinx -family xc7 -noiopad -noclkbuf -nowidelut"

_GROUP = 6
_MARK_REGISTERS = f"""\
proc
# Marks the C++ variables, so that a flip-flop can be named after mapping.
setattr -set {REGISTER_ATTRIBUTE} 1 t:$dff %co:+[Q] w:* %i"""
_ECP5_SCRIPT = """\
read_verilog -sv {files}
{synth} -top {top} -run :coarse
{mark_registers}
{synth} -run coarse:map_luts
# The LUT mapper would drop the marked names. Any earlier, keeping them would hinder mapping.
setattr -set keep 1 a:{register}
scratchpad -set abc9.script "+&dc2; &dch -f -r; {lut_mapper}"
{synth} -run map_luts:check
rename -enumerate c:*
check -assert
hierarchy -purge_lib
blackbox =A:whitebox
write_json netlist.json
"""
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
{synth} -run map_luts:finalize
design -copy-to luts *
"""


def script(files: Sequence[str], top: str, large_modules: Collection[str]) -> str:
    """Each file holds the module of its name. Large ones are mapped alone, the rest in groups."""
    small = [name for file in files if (name := PurePosixPath(file).stem) not in large_modules]
    groups = (" ".join(small[i : i + _GROUP]) for i in range(0, len(small), _GROUP))
    mapping = (_MAP.format(modules=modules, synth=SYNTH) for modules in [*large_modules, *groups])
    return _SCRIPT.format(
        files=" ".join(files),
        top=top,
        mark_registers=_MARK_REGISTERS,
        synth=SYNTH,
        library=" ".join(f"={cell}" for cell in (*PRIMITIVES, "$__ABC9_LUT?")),
        mapping="".join(mapping),
    )


def ecp5_script(files: Sequence[str], top: str, synth: str, lut_mapper: str) -> str:
    """One flat netlist for nextpnr."""
    return _ECP5_SCRIPT.format(
        files=" ".join(files),
        top=top,
        register=REGISTER_ATTRIBUTE,
        mark_registers=_MARK_REGISTERS,
        synth=synth,
        lut_mapper=lut_mapper,
    )
