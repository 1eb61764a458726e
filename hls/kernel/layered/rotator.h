// Rotates the first `width` lanes: out[i] = in[(i + amount) mod width].
//
// A *ring* is kLevels levels of four-way multiplexers, one LUT for each bit. The widths of the
// modes decide how it is used:
// - One width: the ring alone.
// - Up to four multiples of kBlockLanes: the first level picks whole blocks, and repeats some past
//   the end. The other levels then shift by less than a block, and need not wrap around.
// - Any others: two rings, one for the lanes that wrap around at `width` and one for the rest.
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

using Digit = ap_uint<2>;  // the choice of one level
using Digits = ap_uint<2 * kLevels>;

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
    for (int turned = 0; turned < used; turned++) {
#pragma HLS UNROLL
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

// One of `choices` values that lie `stride` apart, from `first` on, among `lanes`.
template <typename Value>
Value choose(const Value values[], int lanes, int first, int stride, int choices, Digit digit) {
#pragma HLS INLINE
  const Value a = values[first % lanes], b = values[(first + stride) % lanes];
  const Value c = values[(first + 2 * stride) % lanes], d = values[(first + 3 * stride) % lanes];
  const Value low = choices > 1 && bit(digit, 0) ? b : a;
  const Value high = choices > 3 && bit(digit, 0) ? d : c;
  return choices > 2 && bit(digit, 1) ? high : low;
}

template <typename Value>
void shift_level(int level, Digits digits, const Value in[kSpan], Value out[kSpan]) {
#pragma HLS INLINE
lanes:
  for (int i = 0; i < kSpan; i++) {
#pragma HLS UNROLL
    out[i] = choose(in, kLevelLanes[level - 1], i, kLevelStride[level], kLevelChoices[level],
                    field<2>(digits, level));
  }
}

// The amount comes one clock before the values. The first and the last level each share a clock
// with their neighbour outside: a RAM's output, and the first logic of the lanes.
template <typename User, int Ring, typename Value>
void turn_ring(Rotation amount, Width width, const Value in[kLanes], Value out[kSpan]) {
#pragma HLS INLINE
  static Digits first_digits, middle_digits, last_digits;
  static ap_uint<2 * kSpanBlocks> blocks;
  static Value after_first[kSpan], before_last[kSpan];
#pragma HLS ARRAY_PARTITION variable=after_first complete
#pragma HLS ARRAY_PARTITION variable=before_last complete

  shift_level(kLevels - 1, last_digits, before_last, out);

  Value middle[2][kSpan];
#pragma HLS ARRAY_PARTITION variable=middle complete dim=0
  shift_level(1, middle_digits, after_first, middle[1]);
middle_levels:
  for (int level = 2; level < kLevels - 1; level++) {
#pragma HLS UNROLL
    shift_level(level, middle_digits, middle[(level - 1) % 2], middle[level % 2]);
  }

lanes:
  for (int i = 0; i < kSpan; i++) {
#pragma HLS UNROLL
    before_last[i] = middle[kLevels % 2][i];
    after_first[i] = kBlocks > 1 ? choose(in, kLanes, i % kBlockLanes, kBlockLanes, kBlocks,
                                          field<2>(blocks, i / kBlockLanes))
                                 : choose(in, kLanes, i, kLevelStride[0], kLevelChoices[0],
                                          field<2>(first_digits, 0));
  }

  const Digits digits = digits_of(amount);
  last_digits = middle_digits;
  middle_digits = first_digits;
  first_digits = digits;
  blocks = source_blocks(field<2>(digits, 0), width);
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
  static void rotate(Rotation amount, Width width, const Value in[kLanes], Value out[kSpan]) {
#pragma HLS INLINE
    turn_ring<User, 0>(amount, width, in, out);
  }
};

template <typename User>
struct Rotator<User, 2> {
  template <typename Value>
  static void rotate(Rotation amount, Width width, const Value in[kLanes], Value out[kSpan]) {
#pragma HLS INLINE
    static Rotation direct_amount, wrapped_amount;
    static Width direct_count[3];
#pragma HLS ARRAY_PARTITION variable=direct_count complete
    static ap_uint<kLanes> direct;

    Value wrapped[kSpan];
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
  }
};

}  // namespace layered
}  // namespace hars

#endif
