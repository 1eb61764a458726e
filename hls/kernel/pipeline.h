// Pipelined building blocks. Each instantiation owns its registers, so it has a single caller.
#ifndef HARS_PIPELINE_H
#define HARS_PIPELINE_H

#include "bits.h"

namespace hars {

// at[i] is the token that entered i clocks ago. Only the valid flags need a reset. `User` tells
// apart lines that are otherwise alike.
template <int Stages, typename User = void, typename Token>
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

// The word that entered Clocks calls ago; zero for so long after a reset.
//
// Vitis loads and stores a static in the same pipeline stage, so registers on a feedback loop give
// its scheduler no extra time. A memory with a declared DEPENDENCE distance does: a loop through
// this delay may take Clocks stages, of which the delay itself uses two.
template <typename User, int Clocks, int Width>
ap_uint<Width> delay_in_memory(ap_uint<Width> entering) {
#pragma HLS INLINE
  // Vitis may build four words or fewer from registers, which would lose the distance.
  constexpr int kWords = Clocks > 4 ? Clocks : 8;
  static ap_uint<Width> delay_ram[kWords];
#pragma HLS BIND_STORAGE variable=delay_ram type=ram_s2p impl=lutram
#pragma HLS DEPENDENCE variable=delay_ram inter RAW distance=Clocks true
  static Index<kWords> position = 0;
#pragma HLS RESET variable=position
  static bool filled = false;
#pragma HLS RESET variable=filled

  const ap_uint<Width> oldest = delay_ram[position];
  const ap_uint<Width> leaving = filled ? oldest : ap_uint<Width>(0);
  delay_ram[Index<kWords>(position + Clocks % kWords)] = entering;
  filled |= position == Clocks - 1;
  position = next_index<kWords>(position);
  return leaving;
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

// Gates, not adders: each bit of the count is then one LUT.
inline ap_uint<3> ones_in_six(ap_uint<6> inputs) {
#pragma HLS INLINE
  bool sums[2], carries[2];
#pragma HLS ARRAY_PARTITION variable=sums complete
#pragma HLS ARRAY_PARTITION variable=carries complete
triples:
  for (int i = 0; i < 2; i++) {
#pragma HLS UNROLL
    const bool a = bit(inputs, 3 * i), b = bit(inputs, 3 * i + 1), c = bit(inputs, 3 * i + 2);
    sums[i] = a ^ b ^ c;
    carries[i] = (a & b) | (c & (a | b));
  }
  const bool a = carries[0], b = carries[1], c = sums[0] & sums[1];
  return ((a & b) | (c & (a | b))) << 2 | (a ^ b ^ c) << 1 | (sums[0] ^ sums[1]);
}

inline ap_uint<3> count_six(ap_uint<6> inputs) {
#pragma HLS INLINE off
#pragma HLS PIPELINE II=1
  return ones_in_six(inputs);
}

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
      ap_uint<6> sextet = 0;
    members:
      for (int j = 0; j < 6; j++) {
#pragma HLS UNROLL
        const int position = 6 * i + j;
        if (position < Rows * Width) sextet[j] = bit(rows[position / Width], position % Width);
      }
      counts[i] = count_six(sextet);
    }
    return total;
  }
};

}  // namespace hars

#endif
