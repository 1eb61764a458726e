// Each lane's sum of check weights, plus for a satisfied check and minus for an unsatisfied one.
//
// Nothing is negated. A partial sum is held relative to the sign of its first term, and each
// further term is added if its sign is the same and subtracted if not.
#ifndef HARS_LANES_CHECK_SUMS_H
#define HARS_LANES_CHECK_SUMS_H

#include "tables.h"
#include "types.h"

namespace hars {
namespace lanes {

constexpr int kMostPairs = divide_up(kMostSlots, 2);
constexpr int kPairSumBits = bits_for(2 * kLargestWeight) + 1;
constexpr int kCheckSumBits = larger(bits_for(kMostSlots * kLargestWeight) + 1, kPairSumBits);
using PairSum = ap_int<kPairSumBits>;
using CheckSum = ap_int<kCheckSumBits>;

// Which of a block's slots have an edge in this group. They are always the first ones.
inline ap_uint<kMostSlots> used_slots(int block, Group group) {
#pragma HLS INLINE
  ap_uint<kMostSlots> used[kGroups];
#pragma HLS ARRAY_PARTITION variable=used complete
groups:
  for (int g = 0; g < kGroups; g++) {
#pragma HLS UNROLL
    used[g] = (1u << kColumnWeight[block][g]) - 1;
  }
  return used[group];
}

inline PairSum add_weights(Weight first, Weight second, bool second_used, bool first_negated,
                           bool second_negated) {
#pragma HLS INLINE off
#pragma HLS PIPELINE II=1
  const Weight term = second_used ? second : Weight(0);
  return add_or_subtract<PairSum, kWeightBits + 1>(first, term, first_negated != second_negated);
}

inline CheckSum add_pairs(const PairSum pairs[kMostPairs], const bool negated[kMostPairs],
                          int count) {
#pragma HLS INLINE
  CheckSum sums[kMostPairs];
#pragma HLS ARRAY_PARTITION variable=sums complete
leaves:
  for (int i = 0; i < kMostPairs; i++) {
#pragma HLS UNROLL
    sums[i] = pairs[i];
  }
  constexpr int kLevels = bits_for(kMostPairs - 1);
levels:
  for (int level = 0; level < kLevels; level++) {
#pragma HLS UNROLL
  adders:
    for (int i = 0; i < kMostPairs; i++) {
#pragma HLS UNROLL
      const int other = i + (1 << level);
      if (i % (2 << level) != 0 || other >= count) continue;
      const bool opposed = negated[i] != negated[other];
      // A choice of two results: Vitis would charge every level for the carry of add_or_subtract.
      sums[i] = opposed ? CheckSum(sums[i] - sums[other]) : CheckSum(sums[i] + sums[other]);
    }
  }
  return sums[0];
}

// Takes the operands of the operation at kPair, and gives the sums for the one at kDecide.
// A lane's true sum is -sums[lane] where the returned bit is set.
inline LaneBits sum_checks(const Operation at[kStages], const WeightSlice weights[kSlots][kPhases],
                           const BlockBits unsatisfied[kSlots], CheckSum sums[kLanes]) {
#pragma HLS INLINE
  static ap_uint<kMostSlots> used[kLaneBlocks];
#pragma HLS ARRAY_PARTITION variable=used complete
  static PairSum pairs[kLanes][kMostPairs];
#pragma HLS ARRAY_PARTITION variable=pairs complete dim=0
  static bool pairs_negated[kLanes][kMostPairs];
#pragma HLS ARRAY_PARTITION variable=pairs_negated complete dim=0
  static CheckSum totals[kLanes];
#pragma HLS ARRAY_PARTITION variable=totals complete
  static LaneBits totals_negated;

  LaneBits first_pairs_negated = 0;
blocks:
  for (int block = 0; block < kLaneBlocks; block++) {
#pragma HLS UNROLL
    const int slots = kFirstSlot[block + 1] - kFirstSlot[block];
  block_lanes:
    for (int k = 0; k < kZ; k++) {
#pragma HLS UNROLL
      const int lane = block * kZ + k, phase = k / kSliceWidth, j = k % kSliceWidth;
      sums[lane] = totals[lane];
      totals[lane] = add_pairs(pairs[lane], pairs_negated[lane], (slots + 1) / 2);
      first_pairs_negated[lane] = pairs_negated[lane][0];
      if (!at[kPair].valid) continue;

    pair_adders:
      for (int i = 0; i < kMostSlots; i += 2) {
#pragma HLS UNROLL
        if (i >= slots) continue;
        const int slot = kFirstSlot[block] + i;
        const Weight first = field<kWeightBits>(weights[slot][phase], j);
        const bool negated = bit(unsatisfied[slot], position_of(k));
        PairSum pair = first;
        if (i + 1 < slots) {
          pair = add_weights(first, field<kWeightBits>(weights[slot + 1][phase], j),
                             bit(used[block], i + 1), negated,
                             bit(unsatisfied[slot + 1], position_of(k)));
        }
        pairs[lane][i / 2] = bit(used[block], i) ? pair : PairSum(0);
        pairs_negated[lane][i / 2] = negated;
      }
    }
    used[block] = used_slots(block, at[kRoute].group);
  }
  const LaneBits negated = totals_negated;
  if (at[kSum].valid) totals_negated = first_pairs_negated;
  return negated;
}

}  // namespace lanes
}  // namespace hars

#endif
