"""The circuit of the proof that no frame is lost: the core without its datapath, and monitors."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import jinja2

from hls.project import Project
from verif.proof.kernel import Kernel, Monitor
from verif.proof.limits import ID_BITS, Limits, Ports
from verif.proof.model import Model, cut, translate
from verif.proof.statics import RUNNING, Static, Statics
from verif.sim.verilog import Verilog

STAGES = ("first", "second")
_HERE = Path(__file__).parent


class Harness:
    """`hand_over` follows the frames between two kernels."""

    def __init__(
        self, verilog: Verilog, kernels: Sequence[Kernel], hand_over: Monitor | None
    ) -> None:
        self.verilog, self.kernels, self.hand_over = verilog, kernels, hand_over
        self.statics = Statics(verilog.sources, verilog.top)
        self._watched = {self.statics.require(RUNNING)}

    def build(self, project: Project, ports: Ports, limits: Limits, work: Path) -> Model:
        sources = [_HERE / "stage.sv", _HERE / "contract.sv"]
        sources += [self.hand_over.source] if self.hand_over else []
        files = {source.name: source.read_text("utf-8") for source in sources}
        cuts: list[str] = []
        for kernel in self.kernels:
            files[f"{kernel.name}_owners.sv"] = kernel.owners.source.read_text("utf-8")
            found = (self.statics.matching(name, kernel.name) for name in kernel.cut_statics)
            wires = [f"{each.module}/w:{each.name}" for statics in found for each in statics]
            cuts += [*kernel.cuts, *(f"{wire} %ci1:+$dff[Q] t:$dff %i" for wire in wires)]
        files["harness.sv"] = self._render(ports, limits)
        return translate(project, self.verilog, files, map(cut, cuts), work, self.statics.paths)

    def _render(self, ports: Ports, limits: Limits) -> str:
        each = zip(STAGES, self.kernels, (limits, limits.second), strict=False)
        stages = [self._stage(name, kernel, own) for name, kernel, own in each if own]
        hand_over = self._connect(self.hand_over) if self.hand_over else None
        template: jinja2.Template = jinja2.Template(
            (_HERE / "harness.sv.j2").read_text("utf-8"),
            undefined=jinja2.StrictUndefined,
            trim_blocks=True,
            keep_trailing_newline=True,
        )
        return template.render(
            top=self.verilog.top,
            s_axis=ports.info.s_axis,
            m_axis=ports.info.m_axis,
            dma=bool(ports.dma),
            ports=ports,
            frame_id_bits=ID_BITS,
            id_bits=ports.id_bits,
            beat_bits=max(*ports.frames.by_mode, *ports.results.by_mode).bit_length(),
            limits=limits,
            stages=stages,
            hand_over=hand_over,
            registers=sorted(self._watched),
        )

    def _stage(self, name: str, kernel: Kernel, limits: Limits) -> dict[str, Any]:
        contexts, find = range(limits.contexts), self.statics.find
        counts = [self.statics.require(kernel.count.format(c), kernel.name) for c in contexts]
        own = [kernel.own_limit and find(kernel.own_limit.format(c), kernel.name) for c in contexts]
        bits = counts[0].high + 1
        return {
            "name": name,
            "kernel": kernel,
            "limits": limits,
            "owners": self._connect(kernel.owners, kernel.name),
            "count_bits": bits,
            "counts": [*map(self._value, counts)],
            "own_limits": [
                f"{bits}'({self._value(limit) if limit else limits.iterations})" for limit in own
            ],
        }

    def _connect(self, monitor: Monitor, namespace: str = "") -> dict[str, str]:
        def value(port: str, name: str) -> str:
            look_up = self.statics.find if port in monitor.optional else self.statics.require
            static = look_up(name, namespace)
            return self._value(static) if static else "'0"

        return {port: value(port, name) for port, name in monitor.registers.items()}

    def _value(self, static: Static) -> str:
        self._watched.add(static)
        wire = f"\\{static.path} "
        return f"{{{wire}, {static.low}'b0}}" if static.low else wire
