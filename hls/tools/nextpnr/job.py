"""The runs of nextpnr that take netlist.json to report.json and, for a board, to routed.config."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from hls.tools.nextpnr.launch import Follower, StepError, Usage, run_program
from hls.tools.nextpnr.placer.placement import place
from hls.tools.nextpnr.rounds import Rounds, StuckError
from spec.support.ecp5 import Ecp5Part

# About 80 tracks of each direction cross a tile. The placer aims to use this many, which leaves
# the router room for detours. If the router gets stuck even so, it aims at the next number.
_TRACKS = (50, 36)


@dataclass(frozen=True)
class Job:
    """Without a `pin_file`, the design is routed out of context. Both ways return the options of
    the run that routed it."""

    work: Path
    device: Ecp5Part
    clock_mhz: float
    seed: int
    pin_file: str | None
    on_stage: Callable[[str], None]
    on_packed: Callable[[Usage, Usage], None]

    def route_in_one_run(self) -> list[str]:
        """With nextpnr's own placer and its first router."""
        options = [*self._source(), *self._products(), "--placer-heap-timingweight", "30"]
        self.on_stage("packing")
        return self._run(options, "nextpnr.log", Follower(self.on_stage, self.on_packed))

    def route_in_steps(self) -> list[str]:
        """nextpnr packs, this project's placer places, and nextpnr's second router routes."""
        self.on_stage("packing")
        options = [*self._source(), "--pack-only", "--write", "packed.json"]
        self._run(options, "pack.log", Follower(self.on_stage, self.on_packed))
        for tracks in _TRACKS:
            self._place(tracks)
            self.on_stage("checking the placement")
            # nextpnr's placer finds every cell fixed, and only checks that their sites are legal.
            options = ["--json", "placed.json", "--no-pack", *self._products()]
            try:
                return self._run(options, "nextpnr.log", Rounds(self.on_stage))
            except StuckError as error:
                stuck = error
        raise StepError(
            f"the wires do not fit {self.device.name}: {stuck}, also with the cells spread "
            "further; take a larger part or a shorter code, or try another --seed",
            self.work / "nextpnr.log",
        )

    def _place(self, tracks: int) -> None:
        design = json.loads((self.work / "packed.json").read_bytes())
        (module,) = design["modules"].values()
        part = self.device.name
        place(module, self.work, part=part, seed=self.seed, tracks=tracks, on_stage=self.on_stage)
        # A netlist's settings override the command line. It does not keep the clock that the
        # packer derived from a PLL.
        module["settings"] |= {"router": "router2", "target_freq": f"{self.clock_mhz * 1e6:f}"}
        if not self.pin_file:
            # They are not routed, and nextpnr writes stray net numbers for a port's unused bits.
            module["ports"] = {}
        (self.work / "placed.json").write_text(json.dumps(design), "utf-8")

    def _source(self) -> list[str]:
        clock = ["--lpf", self.pin_file] if self.pin_file else ["--freq", f"{self.clock_mhz:g}"]
        return ["--json", "netlist.json", *clock]

    def _products(self) -> list[str]:
        # Missed timing is for us to report, with its path.
        options = ["--report", "report.json", "--detailed-timing-report", "--timing-allow-fail"]
        return [*options, "--textcfg", "routed.config"] if self.pin_file else options

    def _run(self, own: list[str], log: str, on_line: Callable[[str], None]) -> list[str]:
        device = self.device
        options = [f"--{device.device}", "--package", device.package, "--speed", str(device.speed)]
        options += [
            "--seed",
            str(self.seed),
            *([] if self.pin_file else ["--out-of-context"]),
            *own,
        ]
        run_program("nextpnr", options, self.work / log, on_line)
        return options
