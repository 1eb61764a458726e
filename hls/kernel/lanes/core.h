// The decoder: its blocks, and the wires between them.
//
// One call does one clock's work. Every static is a register or a memory. A block reads its
// registers before it writes them, so its last pipeline stage comes first in the code.
#ifndef HARS_LANES_CORE_H
#define HARS_LANES_CORE_H

#include "lanes.h"
#include "minima.h"
#include "noise.h"
#include "output.h"
#include "receive.h"
#include "scheduler.h"
#include "syndrome.h"
#include "thresholds.h"
#include "verdict.h"
#include "weights.h"

namespace hars {
namespace lanes {

// A finished frame's context is handed back to the input through delay_in_memory. That gives Vitis
// the pipeline stages that the initialization's memory reads need on this feedback loop.
constexpr int kReleaseDelay = 5;

// The ports are streams, or anything else with `read_nb(InputBeat&)` and `write(const
// OutputBeat&)`.
template <typename Input, typename Output>
void decode(Input& s_axis, Output& m_axis) {
#pragma HLS INLINE
  // The registers that lead back to an earlier block.
  static ContextSet released = 0;
#pragma HLS RESET variable=released
  static ContextSet decoding = 0;
#pragma HLS RESET variable=decoding
  static ContextSet unsent = 0;
#pragma HLS RESET variable=unsent
  static LaneResults results;

  // Initialization, which overlaps the decoding of other frames.
  Arrival arrival;
  const LoadStep load = receive(s_axis, released, arrival);

  FinishedChecks finished_checks[kBanks];
#pragma HLS ARRAY_PARTITION variable=finished_checks complete
  const LoadedFrame loaded = find_minima(load, finished_checks);

  InitialSyndromeWrite initial_syndrome;
  WeightWrite weight_writes[kRotators];
#pragma HLS ARRAY_PARTITION variable=weight_writes complete
  const PreparedFrame prepared =
      weigh_checks(loaded, finished_checks, initial_syndrome, weight_writes);

  // The decoding loop. A context in `unsent` may be reloaded, but must not run: it would
  // overwrite decisions that the output has yet to read.
  Operation at[kStages];
#pragma HLS ARRAY_PARTITION variable=at complete
  schedule(prepared, decoding & ~unsent, at);

  BlockBits decisions[kLaneBlocks];
#pragma HLS ARRAY_PARTITION variable=decisions complete
blocks:
  for (int block = 0; block < kLaneBlocks; block++) {
#pragma HLS UNROLL
    decisions[block] = in_column_order(field<kZ>(results.decisions, block));
  }

  BlockBits unsatisfied[kSlots];
#pragma HLS ARRAY_PARTITION variable=unsatisfied complete
  const SyndromeStatus syndrome = track_syndrome(at, initial_syndrome, decisions, unsatisfied);

  WeightSlice weights[kSlots][kPhases];
#pragma HLS ARRAY_PARTITION variable=weights complete dim=0
  fetch_weights(at[kPair], weight_writes, weights);

  CheckSum sums[kLanes];
#pragma HLS ARRAY_PARTITION variable=sums complete
  const LaneBits sums_negated = sum_checks(at, weights, unsatisfied, sums);

  OwnThreshold own_thresholds[kLanes];
#pragma HLS ARRAY_PARTITION variable=own_thresholds complete
  const Thresholds thresholds = track_thresholds(at, results.flips, own_thresholds);

  const Perturbations perturbations = draw_noise(at);

  results = update_nodes(at, load, perturbations, thresholds, own_thresholds, sums, sums_negated);

  // A pass that began before its frame was found finished goes no further.
  Operation checked = at[kCheck];
  checked.valid &= bit(decoding, checked.context);
  const FinishedFrame finished = judge(checked, syndrome);
  decoding = (decoding & ~finished.context) | set_of(prepared.context, prepared.valid);
  released = delay_in_memory<FinishedFrame, kReleaseDelay, kContexts>(finished.context);

  const ContextSet sent = send(m_axis, arrival, checked, decisions, finished);
  unsent = (unsent & ~sent) | finished.context;
}

}  // namespace lanes
}  // namespace hars

#endif
