// Rotates the first `width` lanes, so that lane i gets in[(i + amount) mod width].
//
// A *ring* is kLevels levels of four-way multiplexers, one LUT for each bit. The widths of the
// modes decide how it is used:
// - One width: the ring alone.
// - Up to four multiples of kBlockLanes: the first level picks whole blocks, and repeats some past
//   the end. The other levels then shift by less than a block, and need not wrap around.
// - Any others: two rings, one for the lanes that wrap around at `width` and one for the rest.
//
// A last choice among two or three neighbours is left to the reader, whose own LUTs have room for
// it: lane i is out[i + remainder].
#ifndef HARS_LAYERED_ROTATOR_H
#define HARS_LAYERED_ROTATOR_H

#include "types.h"

namespace hars {
namespace layered {

// The amount comes this long before the values, and the result leaves this long after them.
constexpr int kSteeringClocks = kRings;
constexpr int kRotatorClocks = 2;

constexpr int kBlocks = kLanes / kBlockLanes;
constexpr int kSpan = kLevelLanes[0];
constexpr int kSpanBlocks = divide_up(kSpan, kBlockLanes);

using Digit = ap_uint<2>;                 // the choice of one level
using Digits = ap_uint<2 * kLevels + 2>;  // those of all levels, and the remainder

constexpr int kNearLanes = kLanes + kRemainders - 1;

inline Digits digits_of(Rotation amount) {
#pragma HLS INLINE off
#pragma HLS PIPELINE II=1
  return kRotationDigits[amount];
}

// The block that each block takes, when the first `width` lanes turn by whole blocks.
inline ap_uint<2 * kSpanBlocks> source_blocks(Digit blocks_turned, Width width) {
#pragma HLS INLINE
  ap_uint<2 * kSpanBlocks> sources = 0;
widths:
  for (int used = 2; used <= kBlocks; used++) {
#pragma HLS UNROLL
  turns:
    for (int turned = 0; turned < kBlocks; turned++) {
#pragma HLS UNROLL
      if (turned >= used) continue;
      ap_uint<2 * kSpanBlocks> pattern = 0;
    blocks:
      for (int block = 0; block < kSpanBlocks; block++) {
#pragma HLS UNROLL
        set_field<2>(pattern, block, (block + turned) % used);
      }
      const bool chosen = (width == used * kBlockLanes) & (blocks_turned == turned);
      sources |= chosen ? pattern : ap_uint<2 * kSpanBlocks>(0);
    }
  }
  return sources;
}

// One of the first `choices` of four values.
template <typename Value>
Value choose(Digit digit, int choices, Value a, Value b, Value c, Value d) {
#pragma HLS INLINE
  const Value low = choices > 1 && bit(digit, 0) ? b : a;
  const Value high = choices > 3 && bit(digit, 0) ? d : c;
  return choices > 2 && bit(digit, 1) ? high : low;
}

// The same among values that lie `stride` apart from `first` on, in a ring of `lanes`.
template <typename Value>
Value choose_in(const Value values[], int lanes, int first, int stride, int choices, Digit digit) {
#pragma HLS INLINE
  return choose(digit, choices, values[first % lanes], values[(first + stride) % lanes],
                values[(first + 2 * stride) % lanes], values[(first + 3 * stride) % lanes]);
}

// The last choice, which completes the rotation of lane i.
template <typename Value>
Value finish_rotation(const Value nearby[kNearLanes], int i, Digit remainder) {
#pragma HLS INLINE
  return choose_in(nearby, kNearLanes, i, 1, kRemainders, remainder);
}

// The amount comes one clock before the values. The first level shares their clock with the RAM
// that gives them, and the others take the next. Returns the remainder.
template <typename User, int Ring, typename Value>
Digit turn_ring(Rotation amount, Width width, const Value in[kLanes], Value out[kNearLanes]) {
#pragma HLS INLINE
  static Digits first_digits, later_digits;
  static Digit remainder;
  static ap_uint<2 * kSpanBlocks> blocks;
  static Value after_first[kSpan], after_last[kNearLanes];
#pragma HLS ARRAY_PARTITION variable=after_first complete
#pragma HLS ARRAY_PARTITION variable=after_last complete

  Value before[kSpan], after[kSpan];
#pragma HLS ARRAY_PARTITION variable=before complete
#pragma HLS ARRAY_PARTITION variable=after complete
first_level:
  for (int i = 0; i < kSpan; i++) {
#pragma HLS UNROLL
    after[i] = after_first[i];
    after_first[i] = kBlocks > 1 ? choose_in(in, kLanes, i % kBlockLanes, kBlockLanes, kBlocks,
                                             field<2>(blocks, i / kBlockLanes))
                                 : choose_in(in, kLanes, i, kLevelStride[0], kLevelChoices[0],
                                             field<2>(first_digits, 0));
  }
later_levels:
  for (int level = 1; level < kLevels; level++) {
#pragma HLS UNROLL
  inputs:
    for (int i = 0; i < kSpan; i++) {
#pragma HLS UNROLL
      before[i] = after[i];
    }
  outputs:
    for (int i = 0; i < kSpan; i++) {
#pragma HLS UNROLL
      after[i] = choose_in(before, kLevelLanes[level - 1], i, kLevelStride[level],
                           kLevelChoices[level], field<2>(later_digits, level));
    }
  }
results:
  for (int i = 0; i < kNearLanes; i++) {
#pragma HLS UNROLL
    out[i] = after_last[i];
    after_last[i] = after[i % kLevelLanes[kLevels - 1]];
  }

  const Digit leaving = remainder;
  remainder = field<2>(later_digits, kLevels);
  later_digits = first_digits;
  first_digits = digits_of(amount);
  blocks = source_blocks(field<2>(first_digits, 0), width);
  return leaving;
}

// The lanes below `count`.
inline ap_uint<kLanes> lanes_below(Width count) {
#pragma HLS INLINE
  ap_uint<kLanes> lanes = 0;
comparisons:
  for (int i = 0; i < kLanes; i++) {
#pragma HLS UNROLL
    lanes[i] = i < count;
  }
  return lanes;
}

template <typename User, int Rings = kRings>
struct Rotator {
  template <typename Value>
  static Digit rotate(Rotation amount, Width width, const Value in[kLanes], Value out[kNearLanes]) {
#pragma HLS INLINE
    return turn_ring<User, 0>(amount, width, in, out);
  }
};

template <typename User>
struct Rotator<User, 2> {
  template <typename Value>
  static Digit rotate(Rotation amount, Width width, const Value in[kLanes], Value out[kNearLanes]) {
#pragma HLS INLINE
    static Rotation direct_amount, wrapped_amount;
    static Width direct_count[3];
#pragma HLS ARRAY_PARTITION variable=direct_count complete
    static ap_uint<kLanes> direct;

    Value wrapped[kNearLanes];
#pragma HLS ARRAY_PARTITION variable=wrapped complete
    turn_ring<User, 0>(direct_amount, kLanes, in, out);
    turn_ring<User, 1>(wrapped_amount, kLanes, in, wrapped);
  merge:
    for (int i = 0; i < kLanes; i++) {
#pragma HLS UNROLL
      out[i] = bit(direct, i) ? out[i] : wrapped[i];
    }

    direct = lanes_below(direct_count[2]);
    direct_count[2] = direct_count[1];
    direct_count[1] = direct_count[0];
    direct_count[0] = width - amount;
    direct_amount = amount;
    wrapped_amount = amount + (kLanes - width);
    return 0;
  }
};

}  // namespace layered
}  // namespace hars

#endif
