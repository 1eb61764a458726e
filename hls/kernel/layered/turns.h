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

inline Context lowest(ContextSet set) {
#pragma HLS INLINE
  return index_of<kContexts>(set & ~above_lowest<kContexts>(set));
}

inline ContextSet after(Context context) {
#pragma HLS INLINE
  return above_lowest<kContexts>(set_of(context, true));
}

// The context whose turn it is, two clocks after `arriving` at the earliest. It has left the queue
// if the unit was `ready` for it. No turn is given while the queue is `frozen`.
template <typename Unit, unsigned AfterReset = 0>
Turn next_turn(ContextSet arriving, bool ready, bool frozen = false) {
#pragma HLS INLINE
  static ContextSet waiting = AfterReset;
#pragma HLS RESET variable=waiting
  static bool offered = false;
#pragma HLS RESET variable=offered
  static Context context = 0;
#pragma HLS RESET variable=context
  static ContextSet later = 0;  // those that wait, and come after `context`
#pragma HLS RESET variable=later

  const Turn turn = {offered && ready, context};
  const ContextSet leaving = set_of(context, offered), first_choice = later;
  const bool choosing = !offered & !frozen;
  later = waiting & after(context);
  if (choosing) context = first_choice != 0 ? lowest(first_choice) : lowest(waiting);
  offered = choosing ? waiting != 0 : offered && !ready;
  waiting = (waiting & ~leaving) | arriving;
  return turn;
}

}  // namespace layered
}  // namespace hars

#endif
