// Long rows of bits, held as arrays of words, and small tables as logic.
//
// "Node" means variable node here, and "check" check node. Both are sorted into degree classes,
// and the members of a class have the same logic. A node's index in that order is its position.
// Each class of nodes starts a new word, so some positions hold no node.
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

// C++14 has no loop over template arguments, but `ForEach{f<Class>()...}` calls f for each in turn.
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

// A table is stored as bit planes: plane b holds bit b of every entry, and becomes one LUT.
// The plane is shifted, because Vitis builds `plane[index]` from a shift, a mask and a comparison.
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
