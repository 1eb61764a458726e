// The parity checks: the syndrome that a pass reads, and the one that it builds.
#ifndef HARS_LANES_SYNDROME_H
#define HARS_LANES_SYNDROME_H

#include "pipeline.h"
#include "weights.h"

namespace hars {
namespace lanes {

using SyndromeCounter = OnesCounter<Operation, kBlockRows, kZ>;

struct SyndromeStatus {
  bool zero;              // for the operation at kJudge, if it is a last group
  SyndromeWeight weight;  // for the one at kCheck SyndromeCounter::kLatency clocks ago
};

// The syndrome bits of one slot's edges. The circulants are wiring; only the group selects.
inline BlockBits route_to_slot(const BlockBits syndrome[kBlockRows], int slot, Group group) {
#pragma HLS INLINE
  BlockBits choices[kGroups];
#pragma HLS ARRAY_PARTITION variable=choices complete
groups:
  for (int g = 0; g < kGroups; g++) {
#pragma HLS UNROLL
    const int row = kEdgeRow[slot][g];
    choices[g] = row == kNoRow ? BlockBits(0) : rotate_up<kZ>(syndrome[row], kEdgeShift[slot][g]);
  }
  return choices[group];
}

// The syndrome of a whole word, once its last group is at kCheck. Holding the earlier groups
// costs flip-flops, but leaves each check a plain XOR, with nothing to select.
inline void check_word(const Operation& operation, const BlockBits decisions[kLaneBlocks],
                       BlockBits syndrome[kBlockRows]) {
#pragma HLS INLINE
  static BlockBits word[kGroups][kLaneBlocks];
#pragma HLS ARRAY_PARTITION variable=word complete dim=0

rows:
  for (int row = 0; row < kBlockRows; row++) {
#pragma HLS UNROLL
    syndrome[row] = 0;
  }
groups:
  for (int g = 0; g < kGroups; g++) {
#pragma HLS UNROLL
  blocks:
    for (int block = 0; block < kLaneBlocks; block++) {
#pragma HLS UNROLL
      const BlockBits column = g == kGroups - 1 ? decisions[block] : word[g][block];
      if (operation.group == g) word[g][block] = decisions[block];
    edges:
      for (int i = 0; i < kMostSlots; i++) {
#pragma HLS UNROLL
        if (i >= kColumnWeight[block][g]) continue;
        const int slot = kFirstSlot[block] + i;
        syndrome[kEdgeRow[slot][g]] ^= rotate_up<kZ>(column, kZ - kEdgeShift[slot][g]);
      }
    }
  }
}

// Gives `unsatisfied` for the operation at kPair; `decisions` belongs to the one at kCheck.
inline SyndromeStatus track_syndrome(const Operation at[kStages],
                                     const InitialSyndromeWrite& initial,
                                     const BlockBits decisions[kLaneBlocks],
                                     BlockBits unsatisfied[kSlots]) {
#pragma HLS INLINE
  // Two memories, because the front end and the lanes may write in the same clock.
  static SliceBits initial_syndromes[kBlockRows * kPhases][depth_for(kContexts)];
#pragma HLS ARRAY_PARTITION variable=initial_syndromes complete dim=1
#pragma HLS BIND_STORAGE variable=initial_syndromes type=ram_s2p impl=lutram
#pragma HLS DEPENDENCE variable=initial_syndromes inter RAW distance=4 true
  static BlockBits syndromes[kBlockRows][depth_for(kContexts)];
#pragma HLS ARRAY_PARTITION variable=syndromes complete dim=1
#pragma HLS BIND_STORAGE variable=syndromes type=ram_s2p impl=lutram
#pragma HLS DEPENDENCE variable=syndromes inter RAW distance=3 true
  static BlockBits routed[kSlots];
#pragma HLS ARRAY_PARTITION variable=routed complete
  static bool satisfied[kBlockRows];
#pragma HLS ARRAY_PARTITION variable=satisfied complete

  BlockBits current[kBlockRows], next[kBlockRows];
#pragma HLS ARRAY_PARTITION variable=current complete
#pragma HLS ARRAY_PARTITION variable=next complete
  check_word(at[kCheck], decisions, next);
  SyndromeStatus status = {true, SyndromeCounter::count(next)};

rows:
  for (int row = 0; row < kBlockRows; row++) {
#pragma HLS UNROLL
    if (at[kRoute].valid) {
      BlockBits first = 0;
    phases:
      for (int phase = 0; phase < kPhases; phase++) {
#pragma HLS UNROLL
        const SliceBits slice = initial_syndromes[row * kPhases + phase][at[kRoute].context];
        set_field<kSliceWidth>(first, phase, slice);
      }
      const BlockBits later = syndromes[row][at[kRoute].context];
      current[row] = at[kRoute].fresh ? in_column_order(first) : later;
    }
    status.zero &= satisfied[row];
    satisfied[row] = is_zero(next[row]);
    if (at[kCheck].valid && at[kCheck].last_group) syndromes[row][at[kCheck].context] = next[row];
  }

routes:
  for (int slot = 0; slot < kSlots; slot++) {
#pragma HLS UNROLL
    unsatisfied[slot] = routed[slot];
    if (at[kRoute].valid) routed[slot] = route_to_slot(current, slot, at[kRoute].group);
  }

initial_slices:
  for (int slice = 0; slice < kBlockRows * kPhases; slice++) {
#pragma HLS UNROLL
    if (initial.valid && initial.slice == slice) {
      initial_syndromes[slice][initial.context] = initial.unsatisfied;
    }
  }
  return status;
}

}  // namespace lanes
}  // namespace hars

#endif
