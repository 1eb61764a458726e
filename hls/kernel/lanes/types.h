// The data layout, and what the blocks of the core pass to each other.
//
// The lanes form kLaneBlocks blocks of kZ; each block decodes one block column of the matrix
// per clock. Memories and rotators are a slice wide: a block column (or row) is kPhases slices,
// and field j of phase h is position j * kPhases + h. Interleaved like that, a rotated slice of a
// column is exactly one slice of a row, so that a whole slice shares one memory address.
#ifndef HARS_LANES_TYPES_H
#define HARS_LANES_TYPES_H

#include "ports.h"

namespace hars {
namespace lanes {

constexpr int kSliceWidth = kSamplesPerBeat;
constexpr int kPhases = kZ / kSliceWidth;
constexpr int kSlices = kLaneBlocks * kPhases;
constexpr int kLanes = kLaneBlocks * kZ;
static_assert(kPhases * kSliceWidth == kZ, "the samples of a beat must divide a block column");
static_assert(kLaneBlocks * kGroups == kBlockColumns, "the groups must cover every block column");

// Vitis may build a memory of four words or fewer from registers, against its pragmas.
constexpr int depth_for(int words) {
  return larger(words, 8);
}
constexpr int kDepth = depth_for(kContexts * kGroups);

using Context = Index<kContexts>;
using ContextSet = ap_uint<kContexts>;
using Group = Index<kGroups>;
using Address = Index<kDepth>;

using LaneBits = ap_uint<kLanes>;
using BlockBits = ap_uint<kZ>;
using SliceBits = ap_uint<kSliceWidth>;

constexpr int kMagnitudeBits = bits_for(kSampleLimit);
constexpr int kReliabilityBits = bits_for(kReliabilityLimit);
constexpr int kWeightBits = bits_for(kLargestWeight);
using Magnitude = ap_uint<kMagnitudeBits>;
using Reliability = ap_uint<kReliabilityBits>;
using Weight = ap_uint<kWeightBits>;
using Amplitude = ap_uint<bits_for(kLargestAmplitude)>;
using WeightSlice = ap_uint<kWeightBits * kSliceWidth>;

// Thresholds are never positive, so only their magnitudes are held.
constexpr int kThresholdBits = bits_for(kLargestThreshold);
using Threshold = ap_uint<kThresholdBits>;

struct SampleSlice {
  SliceBits negative;
  ap_uint<kMagnitudeBits * kSliceWidth> magnitudes;
};

// What a frame's initial syndrome weight S0 selects for its iterations.
struct FrameSettings {
  bool bypass;  // S0 = 0
  Amplitude amplitude;
  Index<kInitialTrajectories> initial_trajectory;
  Index<kResetTrajectories> reset_trajectory;
};

// The stages of the decoding loop. An operation passes through one in each clock.
enum Stage {
  kIssue,   // look up the frame's settings and progress
  kFetch,   // read threshold states and LFSR windows
  kRoute,   // bring syndrome bits to their edges; address the threshold ROMs; expand noise
  kPair,    // add weights in pairs; add noise to the sample
  kSum,     // add the pairs up; add the threshold; count the vote
  kDecide,  // round, compare, flip
  kCheck,   // store the decisions; form the next syndrome
  kJudge,   // test it for zero
  kStages
};

// The fewest clocks from the last operation of a frame's pass to the first of its next. A short
// pass waits longer, so that a group is read at most once in 9 clocks. The DEPENDENCE distance of
// each lane memory is those 9 clocks, less the stages between its read and its write.
constexpr int kTurnaround = larger(7, 10 - kGroups);

// One group of one frame on its way through the lanes. A pass is an operation for each group.
struct Operation {
  bool valid;
  Context context;
  Group group;
  Address address;  // of the group's word in the lanes' memories
  bool last_group;
  bool fresh;      // the frame's first pass: the lanes' memories still hold another frame
  bool voting;     // the decisions that this pass reads are in the vote window
  bool iterating;  // neither a bypass nor the smoothing pass, which follows the last iteration
  Iterations iterations_done;
  FrameSettings settings;
};

// Where a context starts in a memory that has Stride words for each.
template <int Stride>
auto first_address(Context context) {
#pragma HLS INLINE
  Index<depth_for(kContexts * Stride)> addresses[kContexts];
#pragma HLS ARRAY_PARTITION variable=addresses complete
contexts:
  for (int c = 0; c < kContexts; c++) {
#pragma HLS UNROLL
    addresses[c] = c * Stride;
  }
  return addresses[context];
}

inline ContextSet set_of(Context context, bool present) {
#pragma HLS INLINE
  ContextSet set = 0;
contexts:
  for (int c = 0; c < kContexts; c++) {
#pragma HLS UNROLL
    set[c] = present & (context == c);
  }
  return set;
}

// The position in its block column of a block's lane. Lanes are numbered slice by slice.
inline int position_of(int lane) {
#pragma HLS INLINE
  return lane % kSliceWidth * kPhases + lane / kSliceWidth;
}

inline BlockBits in_column_order(BlockBits lanes) {
#pragma HLS INLINE off
#pragma HLS PIPELINE II=1
  BlockBits column = 0;
lanes:
  for (int lane = 0; lane < kZ; lane++) {
#pragma HLS UNROLL
    column[position_of(lane)] = bit(lanes, lane);
  }
  return column;
}

}  // namespace lanes
}  // namespace hars

#endif
