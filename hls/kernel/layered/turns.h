// The queue in front of each unit. Contexts take turns, round robin, so that none waits for ever.
#ifndef HARS_LAYERED_TURNS_H
#define HARS_LAYERED_TURNS_H

#include "types.h"

namespace hars {
namespace layered {

struct Turn {
  bool valid;
  Context context;
};

// The context whose turn it is, two clocks after `arriving` at the earliest. It has left the queue
// if the unit was `ready` for it. No turn is given while the queue is `frozen`.
template <typename Unit, unsigned AfterReset = 0>
Turn next_turn(ContextSet arriving, bool ready, bool frozen = false) {
#pragma HLS INLINE
  static ContextSet waiting = AfterReset;
#pragma HLS RESET variable=waiting
  static ContextSet later = 0;  // those after the last one chosen
#pragma HLS RESET variable=later
  static bool offered = false;
#pragma HLS RESET variable=offered
  static Context context;

  const Turn turn = {offered && ready, context};
  const ContextSet first_choice = waiting & later;
  const ContextSet contenders = first_choice != 0 ? first_choice : waiting;
  const ContextSet passed_over = above_lowest<kContexts>(contenders);
  const ContextSet winner = contenders & ~passed_over;
  const bool choosing = !offered & !frozen & (waiting != 0);
  if (choosing) {
    context = index_of<kContexts>(winner);
    later = passed_over;
  }
  offered = choosing | (offered & !ready);
  waiting = (choosing ? ContextSet(waiting & ~winner) : waiting) | arriving;
  return turn;
}

}  // namespace layered
}  // namespace hars

#endif
