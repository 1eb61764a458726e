// The variable nodes.
//
// A node's state is whether its decision dissents from the sign of its sample y. With x = -1 for
// dissent and +1 otherwise, it flips when  x |y| + round(check sum) + noise < threshold.
// Multiplied by x, that rule gives the new state directly: the node dissents when
//
//   |y| + x noise + x |threshold| - (1 if it dissents now) + x round(check sum) < 0.
#ifndef HARS_LANES_LANES_H
#define HARS_LANES_LANES_H

#include "check_sums.h"
#include "noise.h"
#include "receive.h"
#include "thresholds.h"
#include "votes.h"

namespace hars {
namespace lanes {

constexpr int kNoiseBits = bits_for(2 * kLargestAmplitude);
constexpr int kLargestNoisy = kSampleLimit + 2 * kLargestAmplitude;
constexpr int kLargestMargin = kLargestNoisy + kLargestThreshold + 1;
constexpr int kQuotientBits = larger(kCheckSumBits - kRoundedBits, 2);
using Noisy = ap_int<bits_for(kLargestNoisy) + 1>;
using Margin = ap_int<bits_for(kLargestMargin) + 1>;
using Metric =
    ap_int<bits_for(kLargestMargin + (kMostSlots * kLargestWeight >> kRoundedBits) + 1) + 1>;

struct LaneResults {
  LaneBits decisions;
  LaneBits flips;
};

// The three stages of a lane are modules, which Vitis then builds only once.

// |y| + x noise
inline Noisy add_noise(Magnitude magnitude, bool dissent, bool negative, bool one, bool two,
                       Amplitude amplitude) {
#pragma HLS INLINE off
#pragma HLS PIPELINE II=1
  const ap_uint<kNoiseBits> once = amplitude, twice = once << 1, none = 0;
  const ap_uint<kNoiseBits> noise = two ? twice : (one ? once : none);
  return add_or_subtract<Noisy, kNoiseBits + 1>(magnitude, noise, dissent != negative);
}

// ~t is -t - 1, which takes care of the 1 for a dissenting node.
inline Margin add_threshold(Noisy noisy, bool dissent, bool ever_flipped, OwnThreshold own,
                            Threshold initial) {
#pragma HLS INLINE off
#pragma HLS PIPELINE II=1
  const Threshold threshold = ever_flipped ? Threshold(own) : initial;
  return add_or_invert<Margin, kThresholdBits + 1>(noisy, threshold, dissent, false);
}

// The single rounding, ties away from zero, is this adder's carry-in. It treats both signs
// alike, so it does not matter that the sum may be held negated.
inline bool next_dissent(Margin margin, CheckSum sum, bool dissent, bool sum_negated) {
#pragma HLS INLINE off
#pragma HLS PIPELINE II=1
  const bool subtract = dissent != sum_negated;
  const ap_int<kQuotientBits> quotient = sum >> kRoundedBits;
  const bool at_least_half = (sum & (1 << (kRoundedBits - 1))) != 0;
  const bool tie = (sum & ((1 << (kRoundedBits - 1)) - 1)) == 0;
  const bool round_up = at_least_half && !(tie && sum < 0);
  return add_or_invert<Metric, kQuotientBits>(margin, quotient, subtract, round_up != subtract) < 0;
}

// Gives the magnitudes for the operation at kPair, and returns the signs for the one at kDecide.
inline LaneBits fetch_samples(const Operation at[kStages], const LoadStep& load,
                              Magnitude magnitudes[kLanes]) {
#pragma HLS INLINE
  // The weights are computed between a frame's last write and its first read.
  static ap_uint<kMagnitudeBits * kSliceWidth> stored_magnitudes[kSlices][kDepth];
#pragma HLS ARRAY_PARTITION variable=stored_magnitudes complete dim=1
#pragma HLS BIND_STORAGE variable=stored_magnitudes type=ram_s2p impl=lutram
#pragma HLS DEPENDENCE variable=stored_magnitudes inter RAW distance=8 true
  static SliceBits stored_signs[kSlices][kDepth];
#pragma HLS ARRAY_PARTITION variable=stored_signs complete dim=1
#pragma HLS BIND_STORAGE variable=stored_signs type=ram_s2p impl=lutram
#pragma HLS DEPENDENCE variable=stored_signs inter RAW distance=8 true

  LaneBits negative = 0;
slices:
  for (int slice = 0; slice < kSlices; slice++) {
#pragma HLS UNROLL
    if (at[kPair].valid) {
      const ap_uint<kMagnitudeBits * kSliceWidth> word =
          stored_magnitudes[slice][at[kPair].address];
    fields:
      for (int j = 0; j < kSliceWidth; j++) {
#pragma HLS UNROLL
        magnitudes[slice * kSliceWidth + j] = field<kMagnitudeBits>(word, j);
      }
    }
    SliceBits signs = 0;
    if (at[kDecide].valid) signs = stored_signs[slice][at[kDecide].address];
    set_field<kSliceWidth>(negative, slice, signs);
    if (load.valid && load.slice == slice) {
      stored_magnitudes[slice][load.address] = load.samples.magnitudes;
      stored_signs[slice][load.address] = load.samples.negative;
    }
  }
  return negative;
}

// Returns the results of the operation at kDecide.
inline LaneResults update_nodes(const Operation at[kStages], const LoadStep& load,
                                const Perturbations& perturbations, const Thresholds& thresholds,
                                const OwnThreshold own_thresholds[kLanes],
                                const CheckSum sums[kLanes], const LaneBits& sums_negated) {
#pragma HLS INLINE
  // Only a node's own lane reads its state, so one buffer is enough.
  static LaneBits stored_dissent[kDepth];
#pragma HLS BIND_STORAGE variable=stored_dissent type=ram_s2p impl=lutram
#pragma HLS DEPENDENCE variable=stored_dissent inter RAW distance=5 true
  static LaneBits dissent_paired, dissent_summed, dissent_decided, dissent_updated;
  static Noisy noisy[kLanes];
#pragma HLS ARRAY_PARTITION variable=noisy complete
  static Margin margins[kLanes];
#pragma HLS ARRAY_PARTITION variable=margins complete

  Magnitude magnitudes[kLanes];
#pragma HLS ARRAY_PARTITION variable=magnitudes complete
  const LaneBits negative = fetch_samples(at, load, magnitudes);
  const LaneBits majorities = count_votes(at, dissent_summed, dissent_decided);

  LaneBits iterated = 0;
lanes:
  for (int lane = 0; lane < kLanes; lane++) {
#pragma HLS UNROLL
    iterated[lane] = next_dissent(margins[lane], sums[lane], bit(dissent_decided, lane),
                                  bit(sums_negated, lane));
    margins[lane] =
        add_threshold(noisy[lane], bit(dissent_summed, lane), bit(thresholds.ever_flipped, lane),
                      own_thresholds[lane], thresholds.initial);
    if (at[kPair].valid) {
      noisy[lane] = add_noise(magnitudes[lane], bit(dissent_paired, lane),
                              bit(perturbations.negative, lane), bit(perturbations.one, lane),
                              bit(perturbations.two, lane), at[kPair].settings.amplitude);
    }
  }

  // A bypassing frame has no votes, so its majorities leave the samples' signs as they are.
  const LaneBits dissent = at[kDecide].iterating ? iterated : majorities;
  const LaneResults results = {dissent ^ negative, dissent ^ dissent_decided};

  if (at[kSum].valid) dissent_decided = dissent_summed;
  if (at[kPair].valid) dissent_summed = dissent_paired;
  if (at[kRoute].valid) {
    const LaneBits stored = stored_dissent[at[kRoute].address];
    dissent_paired = at[kRoute].fresh ? LaneBits(0) : stored;
  }
  if (at[kCheck].valid) stored_dissent[at[kCheck].address] = dissent_updated;
  dissent_updated = dissent;
  return results;
}

}  // namespace lanes
}  // namespace hars

#endif
