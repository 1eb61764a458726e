// Long rows of bits, held as arrays of words, and small tables as logic.
//
// Nodes and checks are sorted by degree. Those of one degree are a kind, and share their logic.
// A node's number is its place; each kind of node starts a new word, so some places are empty.
#ifndef HARS_PARALLEL_WORDS_H
#define HARS_PARALLEL_WORDS_H

#include "ports.h"
#include "tables.h"

namespace hars {
namespace parallel {

using Word = ap_uint<kWordBits>;
using Magnitude = ap_uint<kMagnitudeBits>;

// The samples of a word of nodes.
struct Samples {
  Word negative;
  ap_uint<kMagnitudeBits * kWordBits> magnitudes;
};

// C++14 has no loop over template arguments, but `ForEach{f<Kind>()...}` calls f for each in turn.
struct ForEach {
  template <typename... Results>
  ForEach(Results...) {
#pragma HLS INLINE
  }
};

inline bool bit_at(const Word row[], int i) {
#pragma HLS INLINE
  return bit(row[i / kWordBits], i % kWordBits);
}

// Plane b holds bit b of all entries of a table, which is the contents of one LUT.
// Vitis builds `plane[index]` from a shift, a mask and a comparison; this is the shift alone.
template <int Bits, int IndexBits>
ap_uint<Bits> look_up(const uint64_t planes[], ap_uint<IndexBits> index) {
#pragma HLS INLINE
  ap_uint<Bits> entry = 0;
planes:
  for (int b = 0; b < Bits; b++) {
#pragma HLS UNROLL
    entry[b] = bit(ap_uint<1 << IndexBits>(planes[b]) >> index, 0);
  }
  return entry;
}

}  // namespace parallel
}  // namespace hars

#endif
