// The terminal vote: each node's majority over the last kVoteWindow iterations.
#ifndef HARS_LANES_VOTES_H
#define HARS_LANES_VOTES_H

#include "types.h"

namespace hars {
namespace lanes {

// Counting stops at a majority, which no later decision can undo.
constexpr int kMajority = kVoteWindow / 2 + 1;
constexpr int kVoteBits = bits_for(kMajority);
using Votes = ap_uint<kVoteBits>;
using VoteSlice = ap_uint<kVoteBits * kSliceWidth>;

inline VoteSlice add_votes(VoteSlice counts, SliceBits ayes) {
#pragma HLS INLINE off
#pragma HLS PIPELINE II=1
  VoteSlice raised = 0;
counters:
  for (int j = 0; j < kSliceWidth; j++) {
#pragma HLS UNROLL
    const Votes count = field<kVoteBits>(counts, j);
    // No count passes kMajority, so it is enough to test that number's set bits.
    const bool saturated = (count & kMajority) == kMajority;
    set_field<kVoteBits>(raised, j, count + ap_uint<1>(bit(ayes, j) && !saturated));
  }
  return raised;
}

inline SliceBits majorities_of(VoteSlice counts, SliceBits last_counted) {
#pragma HLS INLINE off
#pragma HLS PIPELINE II=1
  SliceBits majorities = 0;
verdicts:
  for (int j = 0; j < kSliceWidth; j++) {
#pragma HLS UNROLL
    const Votes count = field<kVoteBits>(counts, j);
    const bool tie = kVoteWindow % 2 == 0 && count == kVoteWindow / 2;
    majorities[j] = tie ? bit(last_counted, j) : count == kMajority;
  }
  return majorities;
}

// A pass counts the decisions of the iteration before it, so the smoothing pass counts the last.
// Takes those of the operation at kSum and kDecide; returns the majorities for the one at kDecide.
inline LaneBits count_votes(const Operation at[kStages], const LaneBits& to_count,
                            const LaneBits& last_counted) {
#pragma HLS INLINE
  static VoteSlice stored_votes[kSlices][kDepth];
#pragma HLS ARRAY_PARTITION variable=stored_votes complete dim=1
#pragma HLS BIND_STORAGE variable=stored_votes type=ram_s2p impl=lutram
#pragma HLS DEPENDENCE variable=stored_votes inter RAW distance=8 true
  static VoteSlice votes[kSlices];
#pragma HLS ARRAY_PARTITION variable=votes complete

  LaneBits majorities = 0;
slices:
  for (int slice = 0; slice < kSlices; slice++) {
#pragma HLS UNROLL
    const VoteSlice counted = votes[slice];
    const SliceBits last = field<kSliceWidth>(last_counted, slice);
    set_field<kSliceWidth>(majorities, slice, majorities_of(counted, last));
    if (at[kSum].valid) {
      const VoteSlice stored = stored_votes[slice][at[kSum].address];
      const VoteSlice raised = add_votes(stored, field<kSliceWidth>(to_count, slice));
      votes[slice] = at[kSum].voting ? raised : VoteSlice(0);
    }
    if (at[kDecide].valid) stored_votes[slice][at[kDecide].address] = counted;
  }
  return majorities;
}

}  // namespace lanes
}  // namespace hars

#endif
