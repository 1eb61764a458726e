// The layered core's numbers, and the names for what it holds.
//
// A *word* is the sums of up to kLanes bits, which the lanes take in one clock. A block column of
// Z bits has Z / width words, its *parts*: part d holds the bits d, d + parts, d + 2 * parts and so
// on. A circulant then maps each word to a rotation of another. A *context* is the memory of one
// frame in flight.
#ifndef HARS_LAYERED_TYPES_H
#define HARS_LAYERED_TYPES_H

#include "pipeline.h"
#include "ports.h"
#include "tables.h"

namespace hars {
namespace layered {

using Sum = ap_int<kSumBits>;
using Extrinsic = ap_int<kSumBits + 1>;  // a sum less the old message of one check
using Magnitude = ap_uint<kMessageBits - 1>;
// A message is held negated, in ones' complement, which costs no logic to form or to subtract.
using Message = ap_int<kMessageBits>;

using Context = Index<kContexts>;
using ContextSet = ap_uint<kContexts>;
using WordIndex = Index<kWords>;
using Address = Index<kContexts * kWords>;
using Part = Index<kParts>;
using Rotation = Index<kLanes>;
using Width = ap_uint<bits_for(kLanes)>;  // the lanes that a mode uses
using EdgeIndex = Index<kLargestDegree>;  // a circulant, counted within its block row

// What the core remembers of the frame in a context.
struct Frame {
  Mode mode;
  bool mode_error;
  Iterations limit;
  Iterations iterations;
};

// A word, and the rotation in which it is wanted or written: lane i holds the word's bit
// (i + rotation) mod width.
struct WordAccess {
  bool valid;
  Address address;
  Rotation rotation;
  Width width;
};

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

template <typename Value>
Value of_context(const Value values[kContexts], Context context) {
#pragma HLS INLINE
  return kContexts == 1 ? values[0] : values[context];
}

// Where a context begins in a memory that has Size words for each.
template <int Size>
Index<kContexts * Size> first_address(Context context) {
#pragma HLS INLINE
  Index<kContexts * Size> starts[kContexts];
#pragma HLS ARRAY_PARTITION variable=starts complete
contexts:
  for (int c = 0; c < kContexts; c++) {
#pragma HLS UNROLL
    starts[c] = c * Size;
  }
  return of_context(starts, context);
}

// A mode's row of a table, without the clock that a ROM would take.
template <typename Row>
Row of_mode(const Row (&table)[kModes], Mode mode) {
#pragma HLS INLINE
  return kModes == 1 ? table[0] : select<Row>(table, mode);
}

// Takes the lowest field off a packed row of a ROM. A field of no bits is zero.
template <int Bits>
ap_uint<larger(Bits, 1)> pop_field(uint64_t& row) {
#pragma HLS INLINE
  const ap_uint<larger(Bits, 1)> value = row & ((uint64_t(1) << Bits) - 1);
  row >>= Bits;
  return value;
}

}  // namespace layered
}  // namespace hars

#endif
