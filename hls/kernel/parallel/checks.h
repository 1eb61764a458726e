// The check nodes, which all work in every clock, and the count of those that are unsatisfied.
#ifndef HARS_PARALLEL_CHECKS_H
#define HARS_PARALLEL_CHECKS_H

#include "pipeline.h"
#include "words.h"

namespace hars {
namespace parallel {

// The parities of Count checks. `decisions` holds each one's Degree inputs in turn.
template <int Degree, int Count>
ap_uint<Count> check_block(ap_uint<Degree * Count> decisions) {
#pragma HLS INLINE off
#pragma HLS PIPELINE II=1
  ap_uint<Count> odd = 0;
checks:
  for (int j = 0; j < Count; j++) {
#pragma HLS UNROLL
    odd[j] = field<Degree>(decisions, j).xor_reduce();
  }
  return odd;
}

// Connects a block of Count checks, from number `first` of their degree class on: it gathers the
// decisions of their nodes, and stores their parities in the syndrome.
template <int Class, int Count>
void wire_checks(const Word decisions[kNodeWords], int first, Word syndrome[kCheckWords]) {
#pragma HLS INLINE
  constexpr int kDegree = kCheckDegree[Class];
  ap_uint<kDegree * Count> inputs = 0;
edges:
  for (int e = 0; e < kDegree * Count; e++) {
#pragma HLS UNROLL
    inputs[e] = bit_at(decisions, kPositionOfEdge[kFirstCheckEdge[Class] + first * kDegree + e]);
  }
  const ap_uint<Count> odd = check_block<kDegree, Count>(inputs);
checks:
  for (int j = 0; j < Count; j++) {
#pragma HLS UNROLL
    const int check = kFirstCheck[Class] + first + j;
    syndrome[check / kWordBits][check % kWordBits] = bit(odd, j);
  }
}

// All checks of one degree class. The result means nothing: ForEach needs one.
template <int Class>
bool check_class(const Word decisions[kNodeWords], Word syndrome[kCheckWords]) {
#pragma HLS INLINE
  constexpr int kBlock = kCheckBlock[Class], kWholeBlocks = (kCheckCount[Class] - 1) / kBlock;
blocks:
  for (int block = 0; block < kWholeBlocks; block++) {
#pragma HLS UNROLL
    wire_checks<Class, kBlock>(decisions, block * kBlock, syndrome);
  }
  constexpr int kDone = kWholeBlocks * kBlock;
  wire_checks<Class, kCheckCount[Class] - kDone>(decisions, kDone, syndrome);
  return true;
}

// Returns whether every check is satisfied.
template <int... Class>
bool form_syndrome(Classes<Class...>, const Word decisions[kNodeWords],
                   Word syndrome[kCheckWords]) {
#pragma HLS INLINE
clear:
  for (int word = 0; word < kCheckWords; word++) {
#pragma HLS UNROLL
    syndrome[word] = 0;
  }
  ForEach{check_class<Class>(decisions, syndrome)...};

  bool solved = true;
words:
  for (int word = 0; word < kCheckWords; word++) {
#pragma HLS UNROLL
    solved &= syndrome[word] == 0;
  }
  return solved;
}

// A syndrome weight, and its comparisons with the rule's two limits.
struct Weight {
  SyndromeWeight count;
  bool busy, quiet;
};

// The syndrome weight, as it was kCountClocks clocks ago. The adders take up to that long. Where
// they take less, the comparisons are made in the spare time, off the path to the perturbations.
inline Weight count_unsatisfied(const Word syndrome[kCheckWords]) {
#pragma HLS INLINE
  using Counter = OnesCounter<Word, kCheckWords, kWordBits>;
  constexpr int kTaps = kCountClocks - Counter::kLatency;
  static_assert(kTaps >= 1, "the count must arrive within the rule's delay");
  static Word held[kCheckWords];
#pragma HLS ARRAY_PARTITION variable=held complete
  static Weight weights[kTaps];
#pragma HLS ARRAY_PARTITION variable=weights complete

  const SyndromeWeight count = Counter::count(held);
  const Weight counted = {count, count >= kBusy, count < kQuiet};
  const Weight weight = kTaps == 1 ? counted : weights[kTaps == 1 ? 0 : kTaps - 2];
delay:
  for (int i = kTaps - 1; i > 0; i--) {
#pragma HLS UNROLL
    weights[i] = weights[i - 1];
  }
  weights[0] = counted;
words:
  for (int word = 0; word < kCheckWords; word++) {
#pragma HLS UNROLL
    held[word] = syndrome[word];
  }
  return weight;
}

}  // namespace parallel
}  // namespace hars

#endif
