// Words, fields and the arithmetic idioms that map well to LUTs and carry chains.
#ifndef HARS_BITS_H
#define HARS_BITS_H

#include <ap_int.h>

namespace hars {

// These three are for constant expressions. Anywhere else, Vitis would compile a call.
constexpr int bits_for(int largest) {
  int bits = 1;
  while (largest >> bits > 0) bits++;
  return bits;
}
constexpr int divide_up(int count, int size) {
  return (count + size - 1) / size;
}
constexpr int larger(int a, int b) {
  return a > b ? a : b;
}

template <int Count>
using Index = ap_uint<bits_for(Count - 1)>;

template <int Bits, typename Word>
ap_uint<Bits> field(const Word& word, int i) {
#pragma HLS INLINE
  return word.range(Bits * i + Bits - 1, Bits * i);
}

template <int Bits, typename Word>
void set_field(Word& word, int i, ap_uint<Bits> value) {
#pragma HLS INLINE
  word.range(Bits * i + Bits - 1, Bits * i) = value;
}

inline bool bit(unsigned word, int i) {
#pragma HLS INLINE
  return (word >> i) & 1;
}

template <int Width>
bool bit(const ap_uint<Width>& word, int i) {
#pragma HLS INLINE
  return word[i];
}

// Moves bit i to bit i + distance. With a constant distance this is only wiring.
template <int Width>
ap_uint<Width> rotate_up(const ap_uint<Width>& word, int distance) {
#pragma HLS INLINE
  const int up = distance % Width;
  if (up == 0) return word;
  return ap_uint<Width>(word << up) | ap_uint<Width>(word >> (Width - up));
}

// A barrel rotator: moves field i to field i + distance.
template <int Bits, int Count>
ap_uint<Bits * Count> rotate_fields(ap_uint<Bits * Count> word, unsigned distance) {
#pragma HLS INLINE
  constexpr int kLevels = bits_for(Count - 1);
rotator_levels:
  for (int level = 0; level < kLevels; level++) {
#pragma HLS UNROLL
    if (bit(distance, level)) word = rotate_up<Bits * Count>(word, Bits << level);
  }
  return word;
}

// a + b + carry, or a + ~b + carry: one LUT a bit, on a single carry chain.
template <typename Sum, int Width>
Sum add_or_invert(Sum a, ap_int<Width> b, bool invert, bool carry) {
#pragma HLS INLINE
  const ap_int<Width> operand = b ^ ap_int<Width>(invert ? -1 : 0);
  return a + operand + ap_uint<1>(carry);
}

template <typename Sum, int Width>
Sum add_or_subtract(Sum a, ap_int<Width> b, bool subtract) {
#pragma HLS INLINE
  return add_or_invert<Sum, Width>(a, b, subtract, subtract);
}

template <int Limit, int Width>
ap_uint<bits_for(Limit)> at_most(ap_uint<Width> value) {
#pragma HLS INLINE
  return value > Limit ? ap_uint<bits_for(Limit)>(Limit) : ap_uint<bits_for(Limit)>(value);
}

// table[index] as one multiplexer. A ROM would take a clock, which a one-clock loop does not have.
template <typename Value, int Count, typename Entry>
Value select(const Entry (&table)[Count], Index<Count> index) {
#pragma HLS INLINE
  Value choices[Count];
#pragma HLS ARRAY_PARTITION variable=choices complete
entries:
  for (int i = 0; i < Count; i++) {
#pragma HLS UNROLL
    choices[i] = table[i];
  }
  return choices[index];
}

// In pieces, because Vitis charges a comparison by its width.
template <int Width>
bool is_zero(const ap_uint<Width>& word) {
#pragma HLS INLINE
  constexpr int kPiece = 64;
  bool zero = true;
pieces:
  for (int low = 0; low < Width; low += kPiece) {
#pragma HLS UNROLL
    zero &= ap_uint<kPiece>(word >> low) == 0;
  }
  return zero;
}

// A mask of all bits above the lowest one that is set.
template <int Count>
ap_uint<Count> above_lowest(ap_uint<Count> set) {
#pragma HLS INLINE
  constexpr int kLevels = bits_for(Count - 2);
  if (Count == 1) return 0;  // a shift by the width is undefined in synthesis
  ap_uint<Count> above = set << 1;
doublings:
  for (int level = 0; level < kLevels; level++) {
#pragma HLS UNROLL
    above |= above << (1 << level);
  }
  return above;
}

// The index of the only bit that is set; 0 if none is.
template <int Count>
Index<Count> index_of(ap_uint<Count> single) {
#pragma HLS INLINE
  constexpr int kBits = bits_for(Count - 1);
  Index<Count> index = 0;
index_bits:
  for (int b = 0; b < kBits; b++) {
#pragma HLS UNROLL
    bool any = false;
  members:
    for (int i = 0; i < Count; i++) {
#pragma HLS UNROLL
      if (bit(i, b)) any |= bit(single, i);
    }
    index[b] = any;
  }
  return index;
}

// The index after this one, wrapping around.
template <int Count>
Index<Count> next_index(Index<Count> index) {
#pragma HLS INLINE
  return index == Count - 1 ? Index<Count>(0) : Index<Count>(index + 1);
}

}  // namespace hars

#endif
