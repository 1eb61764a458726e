// The nodes' perturbations: pseudo-random draws from -2 to 2, as in the paper, plus the bias.
//
// The LFSRs give one draw in each clock, which enters a shift register of kSources stages. Each
// stage is a source, and bit k of the code takes its perturbation from source k mod kSources.
#ifndef HARS_PARALLEL_NOISE_H
#define HARS_PARALLEL_NOISE_H

#include "words.h"

namespace hars {
namespace parallel {

// These are unsigned: 0 stands for the lowest value, which is -2, -1 and -3 in turn.
using Draw = ap_uint<3>;
using Bias = ap_uint<3>;
using Perturbations = ap_uint<3 * kSources>;  // three bits for each source

// Their sum, or 7 if that is less. Gates take fewer LUTs than an adder and a comparison. Each
// source has a module of its own, or the sources would share gates across the whole chip.
inline ap_uint<3> add_bias(Draw draw, Bias bias) {
#pragma HLS INLINE off
#pragma HLS PIPELINE II=1
  ap_uint<3> sum = 0;
  bool carry = false;
bits:
  for (int b = 0; b < 3; b++) {
#pragma HLS UNROLL
    const bool x = bit(draw, b), y = bit(bias, b);
    sum[b] = x ^ y ^ carry;
    carry = (x & y) | (carry & (x | y));
  }
  return sum | ap_uint<3>(carry ? 7 : 0);
}

inline ap_uint<3 * kSources> packed(const int values[kSources]) {
#pragma HLS INLINE
  ap_uint<3 * kSources> word = 0;
sources:
  for (int s = 0; s < kSources; s++) {
#pragma HLS UNROLL
    set_field<3>(word, s, values[s]);
  }
  return word;
}

// Returns this iteration's perturbations, and prepares the next one's from `draws`, which is thus
// an iteration ahead. Idle nodes restart the sequence, so every frame gets the same draws.
inline Perturbations perturb(bool iterating, Bias coming_bias) {
#pragma HLS INLINE
  static Perturbations perturbations;
  static ap_uint<3 * kSources> draws;
  static ap_uint<kLfsrBits> lfsrs[kLfsrs];
#pragma HLS ARRAY_PARTITION variable=lfsrs complete

  const Perturbations present = perturbations;
  Draw draw = 0;
steps:
  for (int r = 0; r < kLfsrs; r++) {
#pragma HLS UNROLL
    const bool output = bit(lfsrs[r], 0);
    const ap_uint<kLfsrBits> feedback = output ? kLfsrMasks[r] : 0;
    lfsrs[r] = (lfsrs[r] >> 1) ^ feedback;
    if (!iterating) lfsrs[r] = kLfsrStarts[r];
    draw += output;
  }

sources:
  for (int s = 0; s < kSources; s++) {
#pragma HLS UNROLL
    set_field<3>(perturbations, s, add_bias(field<3>(draws, s), coming_bias));
  }
  draws >>= 3;
  set_field<3>(draws, kSources - 1, draw);
  if (!iterating) {
    perturbations = packed(kFirstPerturbations);
    draws = packed(kSecondDraws);
  }
  return present;
}

}  // namespace parallel
}  // namespace hars

#endif
