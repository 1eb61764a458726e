// The arithmetic of one lane: a check node, and the variable node that it meets in each clock.
// These functions hold no state. Each is a module, with an instance in every lane.
#ifndef HARS_LAYERED_NODES_H
#define HARS_LAYERED_NODES_H

#include "types.h"

namespace hars {
namespace layered {

constexpr int kLargestSum = (1 << (kSumBits - 1)) - 1;
constexpr int kLargestMagnitude = (1 << (kMessageBits - 1)) - 1;

// A sample as large as the largest message could never be outvoted on a bit with one check.
inline ap_int<Loading::kBits> clip_sample(ap_uint<kSampleBits> sample) {
#pragma HLS INLINE off
#pragma HLS PIPELINE II=1
  return ap_int<kSampleBits>(kClippedSamples[sample]);
}

inline bool is_negative(Message message) {
#pragma HLS INLINE
  return bit(message, kMessageBits - 1);
}

// Whether the old message stays in a sum. A saturated sum may not hold all of it, and a `fresh`
// edge has sent none yet.
inline bool keeps_message(Sum sum, bool fresh) {
#pragma HLS INLINE off
#pragma HLS PIPELINE II=1
  const ap_uint<kSumBits - 1> low = sum;
  return fresh | (bit(sum, kSumBits - 1) ? !low.or_reduce() : low.and_reduce());
}

inline Extrinsic take_message(Sum sum, Message message) {
#pragma HLS INLINE off
#pragma HLS PIPELINE II=1
  return add_or_subtract<Extrinsic, kMessageBits>(sum, Magnitude(message), !is_negative(message));
}

inline Extrinsic add_message(Extrinsic extrinsic, Message message) {
#pragma HLS INLINE off
#pragma HLS PIPELINE II=1
  return add_or_subtract<Extrinsic, kMessageBits>(extrinsic, Magnitude(message),
                                                  is_negative(message));
}

// Whether a value lies beyond kMagnitudes, where every magnitude is the largest. An `idle` clock
// counts as such a value, which changes no minimum.
inline bool beyond_table(Extrinsic extrinsic, bool idle) {
#pragma HLS INLINE off
#pragma HLS PIPELINE II=1
  const ap_uint<kSumBits + 2 - kMagnitudeIndexBits> high = extrinsic >> (kMagnitudeIndexBits - 1);
  return idle | (high.or_reduce() & !high.and_reduce());
}

// Scale and offset keep the order of magnitudes, so they are applied before the minima are found,
// which then need fewer bits.
inline Magnitude corrected(ap_uint<kMagnitudeIndexBits> low_bits) {
#pragma HLS INLINE off
#pragma HLS PIPELINE II=1
  return kMagnitudes[low_bits];
}

// What a check node has seen of its inputs.
struct Minima {
  Magnitude least;
  Magnitude second;
  EdgeIndex least_edge;
  bool odd;  // the number of negative inputs
};

// Gates, not a subtraction: two LUTs then compare four bits, without a carry chain.
inline bool displaces(Magnitude magnitude, Magnitude held, bool first) {
#pragma HLS INLINE off
#pragma HLS PIPELINE II=1
  bool less = false;
from_lowest_bit:
  for (int b = 0; b < Magnitude::width; b++) {
#pragma HLS UNROLL
    less = bit(magnitude, b) != bit(held, b) ? bit(held, b) : less;
  }
  return less | first;
}

inline void absorb(Minima& minima, Magnitude magnitude, bool negative, EdgeIndex edge, bool first) {
#pragma HLS INLINE
  const bool new_least = displaces(magnitude, minima.least, first);
  if (displaces(magnitude, minima.second, false)) {
    minima.second = new_least ? minima.least : magnitude;
  }
  if (first) minima.second = kLargestMagnitude;
  if (new_least) {
    minima.least = magnitude;
    minima.least_edge = edge;
  }
  minima.odd = (minima.odd & !first) ^ negative;
}

// The least magnitude of the other inputs, with the product of their signs.
inline Message message_to(EdgeIndex edge, bool negative, Magnitude least, Magnitude second,
                          EdgeIndex least_edge, bool odd) {
#pragma HLS INLINE off
#pragma HLS PIPELINE II=1
  return (ap_uint<1>(odd ^ negative), edge == least_edge ? second : least);
}

// The value to store: the new sum, saturated, or else the loader's sample.
inline Sum sum_to_store(Extrinsic total, bool loading, Sum sample) {
#pragma HLS INLINE off
#pragma HLS PIPELINE II=1
  const bool negative = bit(total, kSumBits);
  const Sum limit = negative ? -kLargestSum - 1 : kLargestSum;
  return loading ? sample : negative == bit(total, kSumBits - 1) ? Sum(total) : limit;
}

}  // namespace layered
}  // namespace hars

#endif
