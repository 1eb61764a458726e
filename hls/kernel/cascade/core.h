// The cascade: the parallel decoder, and a layered one for the frames that it does not solve.
//
//                +-> parallel::decode ---------------------- solved ---+
//   admit.h -----+        | verdicts                                   +--> merge.h
//                +-> ring.h -- unsolved --> feed.h --> layered::decode -+
//
// One call does one clock's work. The two stages work at the same time, on different frames.
#ifndef HARS_CASCADE_CORE_H
#define HARS_CASCADE_CORE_H

#include "feed.h"
#include "merge.h"
#include "parallel/core.h"

namespace hars {
namespace cascade {

// Every feedback loop around a stage passes the first stage's verdicts, so one delay_in_memory
// there gives Vitis the pipeline stages for all of them.
constexpr int kVerdictDelay = 16;
// The loop from the second stage's input to the ring's next read has a delay of its own.
constexpr int kRefillDelay = 5;

template <typename Input, typename Output>
void decode(Input& s_axis, Output& m_axis) {
#pragma HLS INLINE
  // The beat that waits for the first stage.
  static bool offered = false, fresh = false;
#pragma HLS RESET variable=offered
#pragma HLS RESET variable=fresh
  static Admitted admitted;
  // What a later block tells an earlier one waits here for a clock.
  static Verdict verdict = 0;
#pragma HLS RESET variable=verdict
  static bool word_used = false;
#pragma HLS RESET variable=word_used
  static bool first_may_send = true;
#pragma HLS RESET variable=first_may_send

  bool slot_freed;
  const Fetched fetched =
      keep_frames(fresh, admitted, delay_in_memory<Admitted, kVerdictDelay, 2>(verdict),
                  delay_in_memory<Fetched, kRefillDelay, 1>(word_used), slot_freed);

  layered::InnerOutput second_output = {false, 0, 0, false};
  word_used = feed_second_stage(fetched, second_output);

  // The conversion is its own inverse, so this one cancels the first stage's. That leaves the
  // one in `admit`, in front of the register.
  const BeatSamples samples = parallel::to_sign_and_magnitude(admitted.samples);
  parallel::InnerInput first_input = {offered, samples, admitted.id, admitted.tlast, false};
  FirstOutput first_output;
  first_output.valid = first_output.last = false;
  first_output.decisions = 0;
  first_output.status = 0;
  first_output.ready = first_may_send;
  parallel::decode(first_input, first_output);

  const bool solved = bit(first_output.status, parallel::kParityOkBit);
  verdict[kJudged] = first_output.valid & first_output.last;
  verdict[kSolved] = solved;
  first_may_send = merge_results(m_axis, first_output, solved, gather_result(second_output));

  const bool room = !offered | first_input.asked;
  fresh = admit(s_axis, room, slot_freed, admitted);
  offered = fresh | !room;
}

}  // namespace cascade
}  // namespace hars

#endif
