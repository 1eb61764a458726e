// Shares the lanes among the contexts, round robin, a whole pass over the groups at a time.
#ifndef HARS_LANES_SCHEDULER_H
#define HARS_LANES_SCHEDULER_H

#include "pipeline.h"
#include "weights.h"

namespace hars {
namespace lanes {

// Issues the groups of one context after another. A frame's next pass may begin before the
// parity of its last is known. If the frame then turns out to be finished, its context leaves
// `runnable` and the pass is abandoned.
inline void schedule(const PreparedFrame& prepared, ContextSet runnable, Operation at[kStages]) {
#pragma HLS INLINE
  static ContextSet issuing = 0;  // at most one
#pragma HLS RESET variable=issuing
  static ContextSet waiting = 0;
#pragma HLS RESET variable=waiting
  static ContextSet later = 0;  // those after the last one chosen
#pragma HLS RESET variable=later
  static Group group;
  static Iterations iterations_done[kContexts];
#pragma HLS ARRAY_PARTITION variable=iterations_done complete
  static FrameSettings settings[kContexts];
#pragma HLS ARRAY_PARTITION variable=settings complete

  Operation operation;
  operation.valid = (issuing & runnable) != 0;
  operation.context = index_of<kContexts>(issuing);
  operation.group = group;
  operation.address = first_address<kGroups>(operation.context) + group;
  operation.last_group = group == kGroups - 1;
  operation.iterations_done = iterations_done[operation.context];
  operation.settings = settings[operation.context];
  operation.fresh = operation.iterations_done == 0;
  operation.voting = operation.iterations_done > kMaxIterations - kVoteWindow;
  operation.iterating = (operation.iterations_done != kMaxIterations) & !operation.settings.bypass;
  delay_line<kStages>(operation, at);

  const bool continuing = operation.valid & !operation.last_group;
  const ContextSet candidates = waiting & runnable, first_choice = candidates & later;
  const ContextSet contenders = first_choice != 0 ? first_choice : candidates;
  const ContextSet passed_over = above_lowest<kContexts>(contenders);
  const ContextSet chosen = continuing ? ContextSet(0) : ContextSet(contenders & ~passed_over);
  group = continuing ? Group(group + 1) : Group(0);
  if (!continuing) {
    issuing = chosen;
    later = passed_over;
  }

  // It takes a clock to join `waiting`, and another to be chosen.
  const Operation& rested = at[kTurnaround - 2];
  const Operation& issued = at[kFetch];
  const ContextSet again = set_of(rested.context, rested.valid & rested.last_group);
  const ContextSet passed = set_of(issued.context, issued.valid & issued.last_group);
  const ContextSet arrived = set_of(prepared.context, prepared.valid);
  waiting = (waiting & ~chosen) | again | arrived;
contexts:
  for (int c = 0; c < kContexts; c++) {
#pragma HLS UNROLL
    const Iterations done = iterations_done[c];
    const Iterations counted = bit(passed, c) ? Iterations(issued.iterations_done + 1) : done;
    iterations_done[c] = bit(arrived, c) ? Iterations(0) : counted;
    if (bit(arrived, c)) settings[c] = prepared.settings;
  }
}

}  // namespace lanes
}  // namespace hars

#endif
