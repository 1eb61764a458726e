// Shares the lanes among the frames, a pass at a time.
//
// A *pass* is a block row, or one part of a block row whose parts share bits. Its sums must be
// written back before the same frame's next pass reads them, so the frame rests for a number of
// clocks that the ROM gives, while other frames run.
//
// Each clock has a read slot and a write slot. The write slots of a layer follow its last read, and
// overlap the reads of the next. When the loader takes one away, everything here stands still,
// which can only lengthen the time from a write to a read.
#ifndef HARS_LAYERED_SCHEDULER_H
#define HARS_LAYERED_SCHEDULER_H

#include "edges.h"
#include "turns.h"

namespace hars {
namespace layered {

using PassIndex = Index<kPassCount>;
using Rest = ap_uint<kRestBits>;

struct ReadSlot {
  bool valid;
  Context context;
  PassIndex pass;
  Part part;  // counted from the pass's first
  EdgeIndex edge;
  bool starts_pass;
  bool starts_layer;
  bool ends_layer;
};

struct Slots {
  ReadSlot read;
  bool writes_back;
  ContextSet iterated;  // those whose iteration has ended
};

// The loader's claim on the next clock's write slot. With its frame's last word, it also names the
// frame's mode.
struct LoadClaim {
  bool valid;
  bool ends_frame;
  Context context;
  Mode mode;
};

constexpr int kTimingBits = kPassIndexBits + kPassEdgeBits + kPassPartBits + kRestBits + 1;
using PackedTiming = ap_uint<kTimingBits>;

struct Timing {
  PassIndex pass;
  EdgeIndex last_edge;
  Part last_part;
  Rest rest;
  bool ends_iteration;
};

inline Timing unpack_timing(uint64_t row) {
#pragma HLS INLINE
  Timing timing;
  timing.pass = pop_field<kPassIndexBits>(row);
  timing.last_edge = pop_field<kPassEdgeBits>(row);
  timing.last_part = pop_field<kPassPartBits>(row);
  timing.rest = pop_field<kRestBits>(row);
  timing.ends_iteration = pop_field<1>(row);
  return timing;
}

// The timing of a context's coming pass. It is fetched while the pass before it runs, because a
// ROM is too slow for the loop that chooses among the contexts.
inline Timing coming_pass(Context context, const ReadSlot& slot, const LoadClaim& claim) {
#pragma HLS INLINE
  constexpr int kFetchClocks = 5;
  static_assert(kShortestRest + 1 >= kFetchClocks, "the timing must arrive before it is needed");
  static PackedTiming coming[kContexts];
#pragma HLS ARRAY_PARTITION variable=coming complete
  static bool fetching = false;
#pragma HLS RESET variable=fetching
  static Context fetching_for;
  static PassIndex before;
  static bool loaded = false;
#pragma HLS RESET variable=loaded
  static Context loaded_context;
  static PassIndex loaded_last_pass;

  const Timing timing = unpack_timing(of_context(coming, context));
  using Fetched = ap_uint<1 + Context::width + kTimingBits>;
  const Fetched fetched = delay_in_memory<struct ComingPass, kFetchClocks>(
      Fetched((ap_uint<1>(fetching), fetching_for, PackedTiming(kPassAfter[before]))));
  const ContextSet filled = set_of(fetched >> kTimingBits, bit(fetched, Fetched::width - 1));
contexts:
  for (int c = 0; c < kContexts; c++) {
#pragma HLS UNROLL
    if (bit(filled, c)) coming[c] = fetched;
  }

  // A frame's last claim empties the read slot, so the two never fetch in the same clock.
  fetching = loaded | (slot.valid & slot.starts_pass);
  fetching_for = loaded ? loaded_context : slot.context;
  before = loaded ? loaded_last_pass : slot.pass;
  loaded = claim.valid & claim.ends_frame;
  loaded_context = claim.context;
  loaded_last_pass = of_mode(kCodes, claim.mode).last_pass;
  return timing;
}

// Counts each context's rest down. Returns those whose rest ends in this clock.
inline ContextSet rest_contexts(ContextSet starting, Rest rest, bool frozen) {
#pragma HLS INLINE
  static Rest left[kContexts];
#pragma HLS ARRAY_PARTITION variable=left complete
  static ContextSet resting = 0;
#pragma HLS RESET variable=resting

  ContextSet rested = 0;
contexts:
  for (int c = 0; c < kContexts; c++) {
#pragma HLS UNROLL
    rested[c] = bit(resting, c) & (left[c] == 1) & !frozen;
    if (!frozen) left[c] = bit(resting, c) ? Rest(left[c] - 1) : rest;
  }
  resting = (resting & ~rested) | starting;
  return rested;
}

// This clock's slots. Contexts in `resumed` begin an iteration.
inline Slots schedule(ContextSet resumed, const LoadClaim& claim) {
#pragma HLS INLINE
  static bool running = false;
#pragma HLS RESET variable=running
  static bool writing = false;
#pragma HLS RESET variable=writing
  static bool writes_more = false;  // after this clock
#pragma HLS RESET variable=writes_more
  static bool frozen = false;
#pragma HLS RESET variable=frozen
  static ContextSet closing;  // those that rest after the last pass of an iteration
  static Context context;
  static Timing timing;
  static Part part;
  static EdgeIndex edge;
  static EdgeIndex writes_left;  // after this clock's
  static bool starts_pass, starts_layer, ends_layer;

  // The lanes hold the minima of one layer, so a layer may end only with the last write before it.
  const bool reads = running & !(ends_layer & writes_more) & !frozen;
  const bool ends_pass = reads & ends_layer & (part == timing.last_part);
  const bool free = ends_pass | (!running & !frozen);
  const ReadSlot slot = {reads, context,     timing.pass,  part,
                         edge,  starts_pass, starts_layer, ends_layer};
  const ContextSet ending = set_of(context, ends_pass);
  const ContextSet rested = rest_contexts(ending, timing.rest, frozen);
  const Slots slots = {slot, writing && !frozen, rested & closing};

  const Turn turn = next_turn<struct Lanes>((rested & ~closing) | resumed, free, frozen);
  const Timing coming = coming_pass(turn.context, slot, claim);
  closing = timing.ends_iteration ? ContextSet(closing | ending) : ContextSet(closing & ~ending);

  const bool ended_layer = reads & ends_layer, more_than_one = writes_left != 1;
  if (!frozen) {
    writing = ended_layer | writes_more;
    writes_left = writes_more ? EdgeIndex(writes_left - 1) : timing.last_edge;
    writes_more = ended_layer | (writes_more & more_than_one);
  }
  frozen = claim.valid & (writing | claim.ends_frame);
  if (reads | free) {
    const bool restarts = ends_layer | !running;
    const EdgeIndex next_edge = edge + 1;
    part = free || !kHasParts ? Part(0) : Part(part + ends_layer);
    edge = restarts ? EdgeIndex(0) : next_edge;
    ends_layer = !restarts & (next_edge == timing.last_edge);
    starts_layer = restarts;
    starts_pass = free;
  }
  if (free) {
    running = turn.valid;
    context = turn.context;
    timing = coming;
  }
  return slots;
}

}  // namespace layered
}  // namespace hars

#endif
