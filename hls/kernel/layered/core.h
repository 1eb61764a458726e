// The layered min-sum decoder: a check node in each lane, and one circulant in every clock.
//
// One call does one clock's work, and every static is a register or a memory. Each frame in flight
// has a context, which passes from unit to unit:
//
//   load.h  ->  checker.h  ->  unload.h
//                 |    ^
//                 v    |  one iteration
//            scheduler.h, lanes.h
//
// The units work on different frames at the same time, so frames may leave out of order.
#ifndef HARS_LAYERED_CORE_H
#define HARS_LAYERED_CORE_H

#include "checker.h"
#include "lanes.h"
#include "load.h"
#include "scheduler.h"
#include "unload.h"

namespace hars {
namespace layered {

template <typename Input, typename Output>
void decode(Input& s_axis, Output& m_axis) {
#pragma HLS INLINE
  static Frame frames[kContexts];
#pragma HLS ARRAY_PARTITION variable=frames complete
  // What a later unit tells an earlier one waits here for a clock.
  static ContextSet freed = 0;
#pragma HLS RESET variable=freed
  static bool judged = false;
#pragma HLS RESET variable=judged
  static bool output_reads = false;
#pragma HLS RESET variable=output_reads
  static ContextSet iterated = 0;
#pragma HLS RESET variable=iterated
  static Verdict verdict;
  static WordAccess for_output;
  verdict.valid = judged;
  for_output.valid = output_reads;

  LoadClaim claim;
  LoadedWord loaded;
#pragma HLS ARRAY_PARTITION variable=loaded.samples complete
  const Arrival arrival = load_frames(s_axis, freed, claim, loaded);

  const ContextSet unsolved = set_of(verdict.context, verdict.valid & !verdict.done);
  const ContextSet finished = set_of(verdict.context, verdict.valid & verdict.done) |
                              set_of(arrival.context, arrival.refused);
  const Slots slots = schedule(unsolved, claim);
  WrittenWord written;
#pragma HLS ARRAY_PARTITION variable=written.negative complete
  run_lanes(slots, frames, loaded, written);

  Decisions decisions;
  Weighing weighing;
  verdict = check_frames(slots.iterated | set_of(arrival.context, arrival.loaded), frames, verdict,
                         written, for_output, decisions, weighing);
  freed = unload_frames(m_axis, finished, frames, arrival, weighing, decisions, for_output);
  judged = verdict.valid;
  output_reads = for_output.valid;

  const ContextSet begun = set_of(arrival.context, arrival.begins);
contexts:
  for (int c = 0; c < kContexts; c++) {
#pragma HLS UNROLL
    const FrameControl& control = arrival.control;
    if (bit(iterated, c)) frames[c].iterations++;
    if (bit(begun, c)) frames[c] = {control.mode, control.mode_error, control.limit, 0};
  }
  iterated = slots.iterated;
}

}  // namespace layered
}  // namespace hars

#endif
