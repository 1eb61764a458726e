"""A small core with a mode of each kind of link. `bench.links` runs the presets themselves."""

import codegen
import spec

# Like C2: sums of circulants, shortened bits and fill.
SUMS = {
    "z": 7,
    "circulants": [[r, c, (r * c + d) % 7] for r in range(2) for c in range(5) for d in (0, c + 1)],
    "shortened": [[0, 2]],
    "fill": 2,
}
STANDARDS = ["wifi-648-r12", "wifi-648-r34", "nr-bg2-7-rows8", "nr-bg1-3-rows5", "ccsds-tc-128"]


def test_frames_and_packets_of_every_kind_of_link(tmp_path, verif):
    modes = [*({"standard": name} for name in STANDARDS), SUMS]
    hardware = {"lanes": 9, "samples_per_beat": 9, "bits_per_beat": 9}
    design = spec.from_dict({"modes": modes, "layered": {"rows_at_once": 8}, "hardware": hardware})
    folder = codegen.emit(design, tmp_path / "links").folder
    status, result = verif(folder, "--only", "packets,mode-pairs,every-mode", "--jobs", 1)
    assert status == 0, result
    reached = {each["name"]: each["reached"] for each in result["scenarios"]}
    # Of twelve packets, the noise may spoil one of the shortest.
    assert reached.pop("packets") >= 11
    assert reached == {"mode-pairs": 37, "every-mode": 6}
