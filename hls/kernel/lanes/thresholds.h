// The adaptive thresholds, by table look-up.
//
// A node that has flipped holds a state on the trajectory that decays from the reset threshold;
// a ROM gives that state's value and successor. All nodes that have never flipped share one
// value, which depends on the iteration alone. That keeps the lanes' ROMs small.
#ifndef HARS_LANES_THRESHOLDS_H
#define HARS_LANES_THRESHOLDS_H

#include "tables.h"
#include "types.h"

namespace hars {
namespace lanes {

using ThresholdState = ap_uint<kStateBits>;
using StateSlice = ap_uint<kStateBits * kSliceWidth>;
using ThresholdAddress = Index<(kResetTrajectories << kStateBits)>;
using ThresholdWord = ap_uint<kStateBits + kValueBits>;  // the successor above the value
using OwnThreshold = ap_uint<kValueBits>;

// Which nodes have a threshold of their own, and the one that the others share.
struct Thresholds {
  LaneBits ever_flipped;
  Threshold initial;
};

struct ThresholdWords {
  ThresholdWord even, odd;
};

// Not inlined, so that every call has its own copy of the ROM and uses both of its ports.
inline ThresholdWords read_threshold_rom(ThresholdAddress even, ThresholdAddress odd) {
#pragma HLS INLINE off
#pragma HLS PIPELINE II=1
#pragma HLS BIND_STORAGE variable=kThresholdRom type=rom_2p impl=bram
  return {kThresholdRom[even], kThresholdRom[odd]};
}

// The threshold of nodes that have never flipped, for the operation at kSum.
inline Threshold initial_threshold(const Operation& routed) {
#pragma HLS INLINE
#pragma HLS BIND_STORAGE variable=kInitialThresholdRom type=rom_1p impl=bram
  static Threshold rom_word, value;

  const Threshold threshold = value;
  value = rom_word;
  const ap_uint<kAgeBits> age = at_most<(1 << kAgeBits) - 1>(routed.iterations_done);
  rom_word = kInitialThresholdRom[int(routed.settings.initial_trajectory) << kAgeBits | int(age)];
  return threshold;
}

// Gives the thresholds for the operation at kSum; `flips` belongs to the one at kCheck.
inline Thresholds track_thresholds(const Operation at[kStages], const LaneBits& flips,
                                   OwnThreshold own[kLanes]) {
#pragma HLS INLINE
  // A node's successor is stored before it is known whether the node flips. The next fetch
  // replaces it with the reset state, 0, if it did.
  static StateSlice stored_successors[kSlices][kDepth];
#pragma HLS ARRAY_PARTITION variable=stored_successors complete dim=1
#pragma HLS BIND_STORAGE variable=stored_successors type=ram_s2p impl=lutram
#pragma HLS DEPENDENCE variable=stored_successors inter RAW distance=7 true
  static LaneBits stored_flips[kDepth];
#pragma HLS BIND_STORAGE variable=stored_flips type=ram_s2p impl=lutram
#pragma HLS DEPENDENCE variable=stored_flips inter RAW distance=4 true
  static LaneBits stored_ever_flipped[kDepth];
#pragma HLS BIND_STORAGE variable=stored_ever_flipped type=ram_s2p impl=lutram
#pragma HLS DEPENDENCE variable=stored_ever_flipped inter RAW distance=8 true

  constexpr int kPorts = 2 * divide_up(kLanes, 2);
  static ThresholdState states[kPorts];
#pragma HLS ARRAY_PARTITION variable=states complete
  static ThresholdWord words[kPorts];
#pragma HLS ARRAY_PARTITION variable=words complete
  static OwnThreshold values[kLanes];
#pragma HLS ARRAY_PARTITION variable=values complete
  static LaneBits ever_flipped_routed, ever_flipped_paired, ever_flipped_summed;

  const Thresholds thresholds = {ever_flipped_summed, initial_threshold(at[kRoute])};
  StateSlice successors[kSlices];
#pragma HLS ARRAY_PARTITION variable=successors complete
clear:
  for (int slice = 0; slice < kSlices; slice++) {
#pragma HLS UNROLL
    successors[slice] = 0;
  }
lanes:
  for (int lane = 0; lane < kLanes; lane++) {
#pragma HLS UNROLL
    own[lane] = values[lane];
    values[lane] = words[lane];
    set_field<kStateBits>(successors[lane / kSliceWidth], lane % kSliceWidth,
                          words[lane] >> kValueBits);
  }
  const LaneBits ever_flipped = ever_flipped_routed;
  if (at[kPair].valid) ever_flipped_summed = ever_flipped_paired;
  if (at[kRoute].valid) ever_flipped_paired = ever_flipped_routed;

  const ThresholdAddress trajectory = int(at[kRoute].settings.reset_trajectory) << kStateBits;
roms:
  for (int port = 0; port < kPorts; port += 2) {
#pragma HLS UNROLL
    const ThresholdWords read =
        read_threshold_rom(trajectory | states[port], trajectory | states[port + 1]);
    words[port] = read.even;
    words[port + 1] = read.odd;
  }

  const Operation& fetched = at[kFetch];
  if (fetched.valid) {
    const LaneBits flipped = stored_flips[fetched.address];
    const LaneBits flipped_earlier = stored_ever_flipped[fetched.address];
    ever_flipped_routed = fetched.fresh ? LaneBits(0) : LaneBits(flipped | flipped_earlier);
  slices:
    for (int slice = 0; slice < kSlices; slice++) {
#pragma HLS UNROLL
      const StateSlice stored = stored_successors[slice][fetched.address];
    fields:
      for (int j = 0; j < kSliceWidth; j++) {
#pragma HLS UNROLL
        // A new frame needs no initial state, which is used only after the node's first flip.
        const int lane = slice * kSliceWidth + j;
        states[lane] = bit(flipped, lane) ? ThresholdState(0) : field<kStateBits>(stored, j);
      }
    }
  }

  if (at[kRoute].valid) stored_ever_flipped[at[kRoute].address] = ever_flipped;
  if (at[kCheck].valid) stored_flips[at[kCheck].address] = flips;
write_back:
  for (int slice = 0; slice < kSlices; slice++) {
#pragma HLS UNROLL
    if (at[kPair].valid) stored_successors[slice][at[kPair].address] = successors[slice];
  }
  return thresholds;
}

}  // namespace lanes
}  // namespace hars

#endif
