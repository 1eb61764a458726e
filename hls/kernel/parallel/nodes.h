// The variable nodes, one for each bit of the code.
//
// A node's state is whether its decision dissents from the sign of its sample. It flips when
//
//   +-(term + 1/2) + satisfied checks - unsatisfied checks + momentum < threshold,
//
// but nothing is added here. One table turns the sample's magnitude and the push into a level,
// and a second one gives the bar that the count of unsatisfied checks must pass.
#ifndef HARS_PARALLEL_NODES_H
#define HARS_PARALLEL_NODES_H

#include "noise.h"
#include "pipeline.h"

namespace hars {
namespace parallel {

// A word of nodes' dissent, now and an iteration ago.
struct History {
  Word now, before;
};

// count > bar, or count >= bar if a tie will do. A short comparison is written as gates, so that
// it shares the LUTs around it and takes no carry chain.
template <int Width>
bool passes(ap_uint<Width> count, ap_uint<Width> bar, bool tie_passes) {
#pragma HLS INLINE
  if (Width > 3) return tie_passes ? count >= bar : count > bar;
  bool passed = tie_passes;
bits:
  for (int b = 0; b < Width; b++) {
#pragma HLS UNROLL
    passed = (bit(count, b) & !bit(bar, b)) | (!(bit(count, b) ^ bit(bar, b)) & passed);
  }
  return passed;
}

// `past` is the dissent now, and below it that of an iteration ago.
template <int Kind>
bool flips(ap_uint<kLevelBits[Kind]> level, ap_uint<2> past,
           ap_uint<kNodeDegree[Kind]> unsatisfied) {
#pragma HLS INLINE
  constexpr int kDegree = kNodeDegree[Kind], kCountBits = bits_for(kDegree + kTiePasses[Kind]);
  const ap_uint<kCountBits> bar =
      look_up<kCountBits, kLevelBits[Kind] + 2>(kBarPlanes[Kind], (level, past));
  ap_uint<kCountBits> count = 0;
sextets:
  for (int low = 0; low < kDegree; low += 6) {
#pragma HLS UNROLL
    count += ones_in_six(ap_uint<6>(unsatisfied >> low));
  }
  return passes<kCountBits>(count, bar, kTiePasses[Kind]);
}

// A module of its own, so that Vitis sees it work while the checks do, not after them.
template <int Kind, int Count>
ap_uint<kLevelBits[Kind] * Count> level_block(ap_uint<kMagnitudeBits * Count> magnitudes,
                                              ap_uint<3 * Count> pushes) {
#pragma HLS INLINE off
#pragma HLS PIPELINE II=1
  constexpr int kBits = kLevelBits[Kind];
  ap_uint<kBits * Count> levels = 0;
nodes:
  for (int j = 0; j < Count; j++) {
#pragma HLS UNROLL
    const ap_uint<6> index = (field<3>(pushes, j), field<kMagnitudeBits>(magnitudes, j));
    set_field<kBits>(levels, j, look_up<kBits, 6>(kLevelPlanes[Kind], index));
  }
  return levels;
}

// Returns the next dissent of Count nodes.
template <int Kind, int Count>
ap_uint<Count> node_block(ap_uint<kLevelBits[Kind] * Count> levels, ap_uint<Count> now,
                          ap_uint<Count> before, ap_uint<kNodeDegree[Kind] * Count> unsatisfied) {
#pragma HLS INLINE off
#pragma HLS PIPELINE II=1
  ap_uint<Count> next = 0;
nodes:
  for (int j = 0; j < Count; j++) {
#pragma HLS UNROLL
    const ap_uint<2> past = bit(now, j) << 1 | bit(before, j);
    next[j] = bit(now, j) ^ flips<Kind>(field<kLevelBits[Kind]>(levels, j), past,
                                        field<kNodeDegree[Kind]>(unsatisfied, j));
  }
  return next;
}

// Wires the Count nodes of a kind's word number `nth` to their block.
template <int Kind, int Count>
Word wire_nodes(int nth, const Samples& samples, const History& history, const Pushes& pushes,
                const Word syndrome[kCheckWords]) {
#pragma HLS INLINE
  constexpr int kDegree = kNodeDegree[Kind];
  ap_uint<kDegree * Count> unsatisfied = 0;
edges:
  for (int e = 0; e < kDegree * Count; e++) {
#pragma HLS UNROLL
    const int edge = kFirstNodeEdge[Kind] + nth * kWordBits * kDegree + e;
    unsatisfied[e] = bit_at(syndrome, kCheckOfEdge[edge]);
  }
  ap_uint<3 * Count> own_pushes = 0;
nodes:
  for (int j = 0; j < Count; j++) {
#pragma HLS UNROLL
    const int k = kBitAtPlace[(kFirstNodeWord[Kind] + nth) * kWordBits + j];
    set_field<3>(own_pushes, j, field<3>(pushes, k % kSources));
  }
  return node_block<Kind, Count>(level_block<Kind, Count>(samples.magnitudes, own_pushes),
                                 history.now, history.before, unsatisfied);
}

template <int Kind>
bool decide_kind(const Samples samples[kNodeWords], const History histories[kNodeWords],
                 const Pushes& pushes, const Word syndrome[kCheckWords], Word next[kNodeWords]) {
#pragma HLS INLINE
  constexpr int kWholeWords = (kNodeCount[Kind] - 1) / kWordBits;
words:
  for (int nth = 0; nth < kWholeWords; nth++) {
#pragma HLS UNROLL
    const int word = kFirstNodeWord[Kind] + nth;
    next[word] = wire_nodes<Kind, kWordBits>(nth, samples[word], histories[word], pushes, syndrome);
  }
  constexpr int kLast = kFirstNodeWord[Kind] + kWholeWords;
  next[kLast] = wire_nodes<Kind, kNodeCount[Kind] - kWholeWords * kWordBits>(
      kWholeWords, samples[kLast], histories[kLast], pushes, syndrome);
  return true;
}

template <int... Kind>
void decide(Kinds<Kind...>, const Samples samples[kNodeWords], const History histories[kNodeWords],
            const Pushes& pushes, const Word syndrome[kCheckWords], Word next[kNodeWords]) {
#pragma HLS INLINE
  ForEach{decide_kind<Kind>(samples, histories, pushes, syndrome, next)...};
}

}  // namespace parallel
}  // namespace hars

#endif
