// Pipelined building blocks. Each instantiation owns its registers, so it has a single caller.
#ifndef HARS_PIPELINE_H
#define HARS_PIPELINE_H

#include "bits.h"

namespace hars {

// at[i] is the token that entered i clocks ago. Only the valid flags need a reset.
template <int Stages, typename Token>
void delay_line(const Token& entering, Token at[Stages]) {
#pragma HLS INLINE
  static Token held[Stages];
#pragma HLS ARRAY_PARTITION variable=held complete
  static ap_uint<Stages> valid = 0;
#pragma HLS RESET variable=valid

  at[0] = entering;
present:
  for (int i = 1; i < Stages; i++) {
#pragma HLS UNROLL
    at[i] = held[i - 1];
    at[i].valid = bit(valid, i - 1);
  }
advance:
  for (int i = 0; i < Stages - 1; i++) {
#pragma HLS UNROLL
    held[i] = at[i];
    valid[i] = at[i].valid;
  }
}

// A sum of many terms, four to one in every clock.
template <typename User, int Count, int Bits>
struct AdderTree {
  static constexpr int kSums = divide_up(Count, 4);
  using Rest = AdderTree<User, kSums, Bits + 2>;
  using Total = typename Rest::Total;
  static constexpr int kLatency = 1 + Rest::kLatency;

  static Total sum(const ap_uint<Bits> terms[Count]) {
#pragma HLS INLINE
    static ap_uint<Bits + 2> sums[kSums];
#pragma HLS ARRAY_PARTITION variable=sums complete

    const Total total = Rest::sum(sums);
  quartets:
    for (int i = 0; i < kSums; i++) {
#pragma HLS UNROLL
      sums[i] = pair(terms, 4 * i) + pair(terms, 4 * i + 2);
    }
    return total;
  }

  static ap_uint<Bits + 1> pair(const ap_uint<Bits> terms[Count], int first) {
#pragma HLS INLINE
    if (first >= Count) return 0;
    if (first + 1 == Count) return terms[first];
    return terms[first] + terms[first + 1];
  }
};

template <typename User, int Bits>
struct AdderTree<User, 1, Bits> {
  using Total = ap_uint<Bits>;
  static constexpr int kLatency = 0;

  static Total sum(const ap_uint<Bits> terms[1]) {
#pragma HLS INLINE
    return terms[0];
  }
};

// The number of ones in Rows words, kLatency clocks after they were presented.
template <typename User, int Rows, int Width>
struct OnesCounter {
  static constexpr int kSextets = divide_up(Rows * Width, 6);
  using Tree = AdderTree<User, kSextets, 3>;
  static constexpr int kLatency = 1 + Tree::kLatency;

  static typename Tree::Total count(const ap_uint<Width> rows[Rows]) {
#pragma HLS INLINE
    static ap_uint<3> counts[kSextets];
#pragma HLS ARRAY_PARTITION variable=counts complete

    const typename Tree::Total total = Tree::sum(counts);
  sextets:
    for (int i = 0; i < kSextets; i++) {
#pragma HLS UNROLL
      // Gates, not adders: each bit of a count of six inputs is then one LUT.
      bool ones = false, twos = false, fours = false;
    inputs:
      for (int input = 0; input < 6; input++) {
#pragma HLS UNROLL
        const int k = 6 * i + input;
        const bool one = k < Rows * Width && bit(rows[k / Width], k % Width);
        fours ^= twos & ones & one;
        twos ^= ones & one;
        ones ^= one;
      }
      counts[i] = fours << 2 | twos << 1 | ones;
    }
    return total;
  }
};

}  // namespace hars

#endif
