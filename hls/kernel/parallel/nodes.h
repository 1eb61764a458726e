// The variable nodes, one for each bit of the code.
//
// A node stores its dissent: whether its decision differs from the sign of its sample. It flips if
//
//   channel term + satisfied checks - unsatisfied checks + momentum < flip threshold.
//
// That sum is never formed. One table turns the sample's magnitude and the perturbation into a
// reliability index. A second turns that index and the node's history into its tolerance: the
// number of unsatisfied checks above which it flips.
#ifndef HARS_PARALLEL_NODES_H
#define HARS_PARALLEL_NODES_H

#include "noise.h"
#include "pipeline.h"

namespace hars {
namespace parallel {

// The dissent of a word of nodes, now and an iteration ago. Where they differ, a node just flipped.
struct History {
  Word now, before;
};

// count > tolerance, or count >= tolerance if `or_equal`. A short comparison is written as gates,
// so that it shares the LUTs around it and takes no carry chain.
template <int Width>
bool exceeds(ap_uint<Width> count, ap_uint<Width> tolerance, bool or_equal) {
#pragma HLS INLINE
  if (Width > 3) return or_equal ? count >= tolerance : count > tolerance;
  bool above = or_equal;
bits:
  for (int b = 0; b < Width; b++) {
#pragma HLS UNROLL
    const bool counted = bit(count, b), tolerated = bit(tolerance, b);
    above = (counted & !tolerated) | (!(counted ^ tolerated) & above);
  }
  return above;
}

template <int Degree>
ap_uint<bits_for(Degree)> count_ones(ap_uint<Degree> unsatisfied) {
#pragma HLS INLINE
  ap_uint<bits_for(Degree)> count = 0;
sextets:
  for (int low = 0; low < Degree; low += 6) {
#pragma HLS UNROLL
    count += ones_in_six(ap_uint<6>(unsatisfied >> low));
  }
  return count;
}

// The same as a module. Synthesis would otherwise mix the count into the comparison that follows
// it, which costs LUTs unless the whole node fits in one.
template <int Degree>
ap_uint<bits_for(Degree)> count_apart(ap_uint<Degree> unsatisfied) {
#pragma HLS INLINE off
#pragma HLS PIPELINE II=1
  return count_ones<Degree>(unsatisfied);
}

// `history` has the node's dissent now in its upper bit, and that of an iteration ago in the lower.
template <int Class>
bool flips(ap_uint<kReliabilityBits[Class]> reliability, ap_uint<2> history,
           ap_uint<kNodeDegree[Class]> unsatisfied) {
#pragma HLS INLINE
  constexpr int kDegree = kNodeDegree[Class], kWidth = bits_for(kDegree + kFlipsAtTolerance[Class]);
  const ap_uint<kWidth> tolerance =
      look_up<kWidth, kReliabilityBits[Class] + 2>(kTolerancePlanes[Class], (reliability, history));
  const ap_uint<bits_for(kDegree)> count =
      kDegree <= 2 ? count_ones<kDegree>(unsatisfied) : count_apart<kDegree>(unsatisfied);
  return exceeds<kWidth>(count, tolerance, kFlipsAtTolerance[Class]);
}

// The reliability indices of Count nodes. They do not depend on the checks. Vitis starts a module
// only when all its inputs are there, so inside node_block they would wait for the checks.
template <int Class, int Count>
ap_uint<kReliabilityBits[Class] * Count> reliability_block(
    ap_uint<kMagnitudeBits * Count> magnitudes, ap_uint<3 * Count> perturbations) {
#pragma HLS INLINE off
#pragma HLS PIPELINE II=1
  constexpr int kWidth = kReliabilityBits[Class];
  ap_uint<kWidth * Count> reliabilities = 0;
nodes:
  for (int j = 0; j < Count; j++) {
#pragma HLS UNROLL
    const ap_uint<6> index = (field<3>(perturbations, j), field<kMagnitudeBits>(magnitudes, j));
    set_field<kWidth>(reliabilities, j, look_up<kWidth, 6>(kReliabilityPlanes[Class], index));
  }
  return reliabilities;
}

// Returns the next dissent of Count nodes. `unsatisfied` holds each one's checks in turn.
template <int Class, int Count>
ap_uint<Count> node_block(ap_uint<kReliabilityBits[Class] * Count> reliabilities,
                          ap_uint<Count> now, ap_uint<Count> before,
                          ap_uint<kNodeDegree[Class] * Count> unsatisfied) {
#pragma HLS INLINE off
#pragma HLS PIPELINE II=1
  ap_uint<Count> next = 0;
nodes:
  for (int j = 0; j < Count; j++) {
#pragma HLS UNROLL
    const ap_uint<2> history = bit(now, j) << 1 | bit(before, j);
    next[j] = bit(now, j) ^ flips<Class>(field<kReliabilityBits[Class]>(reliabilities, j), history,
                                         field<kNodeDegree[Class]>(unsatisfied, j));
  }
  return next;
}

// Connects one word of Count nodes: it gathers their checks from the syndrome, and their
// perturbations from the sources. `word` counts from the first word of their degree class.
template <int Class, int Count>
Word wire_nodes(int word, const Samples& samples, const History& history,
                const Perturbations& sources, const Word syndrome[kCheckWords]) {
#pragma HLS INLINE
  constexpr int kDegree = kNodeDegree[Class];
  ap_uint<kDegree * Count> unsatisfied = 0;
edges:
  for (int e = 0; e < kDegree * Count; e++) {
#pragma HLS UNROLL
    const int edge = kFirstNodeEdge[Class] + word * kWordBits * kDegree + e;
    unsatisfied[e] = bit_at(syndrome, kCheckOfEdge[edge]);
  }
  ap_uint<3 * Count> perturbations = 0;
nodes:
  for (int j = 0; j < Count; j++) {
#pragma HLS UNROLL
    const int k = kBitAtPosition[(kFirstNodeWord[Class] + word) * kWordBits + j];
    set_field<3>(perturbations, j, field<3>(sources, k % kSources));
  }
  return node_block<Class, Count>(
      reliability_block<Class, Count>(samples.magnitudes, perturbations), history.now,
      history.before, unsatisfied);
}

// All nodes of one degree class. The result means nothing: ForEach needs one.
template <int Class>
bool decide_class(const Samples samples[kNodeWords], const History histories[kNodeWords],
                  const Perturbations& sources, const Word syndrome[kCheckWords],
                  Word next[kNodeWords]) {
#pragma HLS INLINE
  constexpr int kWholeWords = (kNodeCount[Class] - 1) / kWordBits;
words:
  for (int word = 0; word < kWholeWords; word++) {
#pragma HLS UNROLL
    const int i = kFirstNodeWord[Class] + word;
    next[i] = wire_nodes<Class, kWordBits>(word, samples[i], histories[i], sources, syndrome);
  }
  constexpr int kLast = kFirstNodeWord[Class] + kWholeWords;
  next[kLast] = wire_nodes<Class, kNodeCount[Class] - kWholeWords * kWordBits>(
      kWholeWords, samples[kLast], histories[kLast], sources, syndrome);
  return true;
}

// Sets `next` to every node's dissent after this iteration.
template <int... Class>
void decide(Classes<Class...>, const Samples samples[kNodeWords],
            const History histories[kNodeWords], const Perturbations& sources,
            const Word syndrome[kCheckWords], Word next[kNodeWords]) {
#pragma HLS INLINE
  ForEach{decide_class<Class>(samples, histories, sources, syndrome, next)...};
}

}  // namespace parallel
}  // namespace hars

#endif
