// The fully parallel decoder: a node for every bit, and an iteration in every clock.
//
// One call does one clock's work, and every static is a register. Three frames are in flight: one
// arrives, one is decoded, and one leaves. A frame holds the nodes for its iterations and two
// clocks more.
#ifndef HARS_PARALLEL_CORE_H
#define HARS_PARALLEL_CORE_H

#include "checks.h"
#include "nodes.h"
#include "output.h"
#include "receive.h"
#include "schedule.h"

namespace hars {
namespace parallel {

template <typename Input, typename Output>
void decode(Input& s_axis, Output& m_axis) {
#pragma HLS INLINE
  static bool iterating = false;
#pragma HLS RESET variable=iterating
  static bool finished = false;  // `result` and `status` wait for the output buffer
#pragma HLS RESET variable=finished
  static Samples samples[kNodeWords];
#pragma HLS ARRAY_PARTITION variable=samples complete
  static History histories[kNodeWords];
#pragma HLS ARRAY_PARTITION variable=histories complete
  // The decisions that the checks last tested. The nodes do one more iteration during that test.
  static Word result[kNodeWords];
#pragma HLS ARRAY_PARTITION variable=result complete
  static FrameStatus status;
  static bool parity_ok;
  static Iterations frame_limit;

  FrameStatus reported = status;
  if (parity_ok) reported.syndrome_weight = 0;
  const bool output_free = send(m_axis, finished, result, reported);

  Samples waiting[kNodeWords];
#pragma HLS ARRAY_PARTITION variable=waiting complete
  const Arrival arrival = receive(s_axis, !iterating && (!finished || output_free), waiting);

  // One iteration.
  Word decisions[kNodeWords], syndrome[kCheckWords], dissent[kNodeWords];
#pragma HLS ARRAY_PARTITION variable=decisions complete
#pragma HLS ARRAY_PARTITION variable=syndrome complete
#pragma HLS ARRAY_PARTITION variable=dissent complete
decisions:
  for (int word = 0; word < kNodeWords; word++) {
#pragma HLS UNROLL
    decisions[word] = samples[word].negative ^ histories[word].now;
  }
  const bool solved = form_syndrome(CheckClasses(), decisions, syndrome);
  const Weight weight = count_unsatisfied(syndrome);
  const Iterations limit = kHasFrameLimit ? frame_limit : Iterations(kMaxIterations);
  const Step step = next_step(iterating, limit, weight);
  const bool trying = iterating && !step.past_limit;
  decide(NodeClasses(), samples, histories, perturb(iterating, step.coming_bias), syndrome,
         dissent);

  // Idle nodes copy the input buffer in every clock, whether or not it holds a whole frame. Their
  // enable, which has thousands of loads, then depends on `iterating` alone.
registers:
  for (int word = 0; word < kNodeWords; word++) {
#pragma HLS UNROLL
    History& history = histories[word];
    history = {dissent[word], history.now};
    if (!iterating || step.restarting) history = {0, 0};
    if (trying) result[word] = decisions[word];
    if (!iterating) samples[word] = waiting[word];
  }

  if (iterating) {
    status.iterations = step.done;
    status.syndrome_weight = weight.count;
  }
  if (trying) parity_ok = solved;
  if (arrival.valid) {
    status.id = arrival.id;
    frame_limit = arrival.limit;
    status.framing_error = arrival.framing_error;
  }
  // `solved` settles last of all signals, so it passes only one more gate.
  const bool succeeded = trying && solved;
  finished = succeeded || (iterating && step.given_up) || (finished && !output_free);
  iterating = !succeeded && (arrival.valid || (iterating && !step.given_up));
}

}  // namespace parallel
}  // namespace hars

#endif
