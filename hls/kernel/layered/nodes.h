// The arithmetic of one lane: a check node, and the variable node that it meets in each clock.
// These functions hold no state. One that is not inlined is a module, with an instance in every
// lane. What steers a register's enable or clear is inlined, to share a LUT with the core's stall.
#ifndef HARS_LAYERED_NODES_H
#define HARS_LAYERED_NODES_H

#include "rotator.h"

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

inline bool all_equal(ap_uint<kSumBits - 1> bits) {
#pragma HLS INLINE off
#pragma HLS PIPELINE II=1
  return bits.and_reduce() | !bits.or_reduce();
}

inline bool is_saturated(Sum sum) {
#pragma HLS INLINE
  return all_equal(sum) & (bit<kSumBits>(sum, 0) != bit<kSumBits>(sum, kSumBits - 1));
}

// Chooses the sum among three neighbours, which ends its rotation, and takes the message out of it.
inline Extrinsic take_message(Sum a, Sum b, Sum c, Digit remainder, Message negated) {
#pragma HLS INLINE off
#pragma HLS PIPELINE II=1
  const Sum sum = choose(remainder, kRemainders, a, b, c, c);
  return add_or_invert<Extrinsic, kSumBits>(negated, sum, false, negated < 0);
}

inline Extrinsic add_message(Extrinsic extrinsic, Message negated) {
#pragma HLS INLINE off
#pragma HLS PIPELINE II=1
  return add_or_invert<Extrinsic, kMessageBits>(extrinsic, negated, true, negated >= 0);
}

// Whether a value lies beyond kMagnitudes, where every magnitude is the largest. An `idle` clock
// counts as such a value, which changes no minimum.
inline bool beyond_table(Extrinsic extrinsic, bool idle) {
#pragma HLS INLINE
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

// Gates, not a subtraction, so that three bits take one LUT and no carry chain.
inline bool low_bits_less(ap_uint<Magnitude::width - 1> a, ap_uint<Magnitude::width - 1> b) {
#pragma HLS INLINE off
#pragma HLS PIPELINE II=1
  bool less = false;
from_lowest_bit:
  for (int i = 0; i < Magnitude::width - 1; i++) {
#pragma HLS UNROLL
    less = bit(a, i) != bit(b, i) ? bit(b, i) : less;
  }
  return less;
}

inline bool is_less(Magnitude a, Magnitude b) {
#pragma HLS INLINE
  constexpr int kTop = Magnitude::width - 1;
  const bool low_less = low_bits_less(a, b);
  return bit(a, kTop) != bit(b, kTop) ? bit(b, kTop) : low_less;
}

// Takes one more input, which may be the `first` of a new check.
inline void absorb(Minima& minima, Magnitude magnitude, bool negative, EdgeIndex edge, bool first) {
#pragma HLS INLINE
  const bool new_least = is_less(magnitude, minima.least) | first;
  if (is_less(magnitude, minima.second)) minima.second = new_least ? minima.least : magnitude;
  if (first) minima.second = kLargestMagnitude;
  if (new_least) {
    minima.least = magnitude;
    minima.least_edge = edge;
  }
  minima.odd = (minima.odd & !first) ^ negative;
}

// The least magnitude of the other inputs, with the product of their signs; negated.
inline Message message_to(EdgeIndex edge, bool negative, Magnitude least, Magnitude second,
                          EdgeIndex least_edge, bool odd) {
#pragma HLS INLINE off
#pragma HLS PIPELINE II=1
  const Message magnitude = edge == least_edge ? second : least;
  return magnitude ^ Message(odd == negative ? -1 : 0);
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
