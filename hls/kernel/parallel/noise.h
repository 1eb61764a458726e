// The pushes: the paper's five-level perturbations, shifted by the trust in the samples.
//
// One perturbation is drawn in each clock and passes down a line, so every source sees all of
// them, each at its own time. Bit k of the code takes source k mod kSources.
#ifndef HARS_PARALLEL_NOISE_H
#define HARS_PARALLEL_NOISE_H

#include "words.h"

namespace hars {
namespace parallel {

// All three are counted from their lowest value.
using Draw = ap_uint<3>;
using Trust = ap_uint<3>;
using Push = ap_uint<3>;
using Pushes = ap_uint<3 * kSources>;

inline Pushes add_trust(ap_uint<3 * kSources> draws, Trust trust) {
#pragma HLS INLINE off
#pragma HLS PIPELINE II=1
  Pushes pushes = 0;
sources:
  for (int s = 0; s < kSources; s++) {
#pragma HLS UNROLL
    set_field<3>(pushes, s, look_up<3, 6>(kPushPlanes, (trust, field<3>(draws, s))));
  }
  return pushes;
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

// The line is an iteration ahead of the pushes. Every frame starts from the same draws.
inline Pushes draw_pushes(bool iterating, Trust coming_trust) {
#pragma HLS INLINE
  static Pushes pushes;
  static ap_uint<3 * kSources> line;
  static ap_uint<kLfsrBits> lfsrs[kLfsrs];
#pragma HLS ARRAY_PARTITION variable=lfsrs complete

  const Pushes present = pushes;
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

  pushes = add_trust(line, coming_trust);
  line >>= 3;
  set_field<3>(line, kSources - 1, draw);
  if (!iterating) {
    pushes = packed(kFirstPushes);
    line = packed(kFirstLine);
  }
  return present;
}

}  // namespace parallel
}  // namespace hars

#endif
