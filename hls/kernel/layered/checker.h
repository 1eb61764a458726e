// Tests a frame's hard decisions against every parity check, after loading and after each
// iteration, while the lanes work on other frames.
//
// It has its own copy of the sums' signs, so it is a seventh as wide as the lanes. It stops at the
// first layer that fails, unless the frame is at its limit, where it counts the whole syndrome.
// The output reads its words from the same copy, and so shares the rotator that turns them back.
#ifndef HARS_LAYERED_CHECKER_H
#define HARS_LAYERED_CHECKER_H

#include "lanes.h"

namespace hars {
namespace layered {

using Decisions = ap_uint<kLanes>;

struct Verdict {
  bool valid;
  Context context;
  bool done;  // the frame is solved, or at its limit
};

// The weight of a frame that is done, some clocks before its verdict.
struct Weighing {
  bool valid;
  Context context;
  SyndromeWeight weight;
};

struct CheckSlot {
  bool valid;
  Context context;
  bool at_limit;
  bool starts_check;
  bool ends_check;
  bool ends_layer;
  Width width;
};

using RowCounter = OnesCounter<struct UnsatisfiedRows, 1, kLanes>;
constexpr int kCheckFetch = kLocateClocks;
constexpr int kAccumulate = kCheckFetch + kStoreClocks;
constexpr int kWeigh = kAccumulate + 1 + RowCounter::kLatency;

// Gives each check its slots: every circulant in turn, once for each part.
inline CheckSlot walk_checks(ContextSet arriving, const Frame frames[kContexts],
                             const Verdict& verdict, bool paused, EdgeRequest& request) {
#pragma HLS INLINE
  static bool preparing = false;
#pragma HLS RESET variable=preparing
  static bool running = false;
#pragma HLS RESET variable=running
  static Context context;
  static Mode mode;
  static bool at_limit, starting, starts_part;
  static EdgeAddress first_edge, later_edge, last_edge;
  static Part part, last_part;
  static Width width;

  const bool reads = running & !paused;
  const EdgeAddress edge = starts_part ? first_edge : later_edge;
  const bool ends_part = !starts_part & (later_edge == last_edge);
  const bool ends = ends_part & (part == last_part);
  const CheckSlot slot = {reads, context, at_limit, starting, ends, false, width};
  request = {reads, edge, part, first_address<kWords>(context), last_part, width};

  const Turn turn = next_turn<struct Checker>(arriving, !preparing & !running);
  const bool decided = verdict.valid & (verdict.context == context);
  running = preparing | (running & !decided & !(reads & ends));
  const Part counted = kHasParts && (reads & ends_part) ? Part(part + 1) : part;
  part = preparing ? Part(0) : counted;
  if (preparing) {
    const CodeRow code = of_mode(kCodes, mode);
    first_edge = code.first_edge;
    last_edge = code.last_edge;
    last_part = code.last_part;
    width = code.width;
    starting = starts_part = true;
  } else if (reads) {
    later_edge = edge + 1;
    starts_part = ends_part;
    starting = false;
  }

  preparing = turn.valid;
  if (turn.valid) {
    const Frame frame = of_context(frames, turn.context);
    context = turn.context;
    mode = frame.mode;
    at_limit = frame.iterations == frame.limit;
  }
  return slot;
}

// The lanes that hold rows of the code.
inline Decisions lanes_in_use(Width width) {
#pragma HLS INLINE
  if (kRings == 2) return lanes_below(width);
  Decisions used = 0;
lanes:
  for (int i = 0; i < kLanes; i++) {
#pragma HLS UNROLL
    used[i] = i < kBlockLanes || width > i - i % kBlockLanes;
  }
  return used;
}

// Adds up the unsatisfied rows of a check's layers, and gives one verdict for each check.
inline Verdict weigh(const CheckSlot& slot, Width unsatisfied, Weighing& weighing) {
#pragma HLS INLINE
  constexpr int kVerdictClocks = 5;
  static bool judging = false;
#pragma HLS RESET variable=judging
  static bool undecided = false;
#pragma HLS RESET variable=undecided
  static Context context;
  static bool done;
  static SyndromeWeight weight;

  weighing = {judging && done, context, weight};
  // The verdict steers the checker itself, so it passes a memory that gives that loop its clocks.
  using Packed = ap_uint<Context::width + 2>;
  uint64_t row = delay_in_memory<struct Verdicts, kVerdictClocks>(
      Packed((ap_uint<1>(done), context, ap_uint<1>(judging))));
  Verdict verdict;
  verdict.valid = pop_field<1>(row);
  verdict.context = pop_field<Context::width>(row);
  verdict.done = pop_field<1>(row);

  const bool starts = slot.valid & slot.starts_check, counts = slot.valid & slot.ends_layer;
  done = slot.at_limit | (unsatisfied == 0);
  judging = undecided & counts & (slot.ends_check | !done);
  undecided = starts | (undecided & !judging);
  context = slot.context;
  if (counts) weight += unsatisfied;
  if (starts) weight = 0;
  return verdict;
}

// Checks the contexts that are `arriving`. `wanted` asks for a word in its natural order instead,
// which is in `decisions` kAccumulate clocks later.
inline Verdict check_frames(ContextSet arriving, const Frame frames[kContexts],
                            const Verdict& last_verdict, const WrittenWord& written,
                            const WordAccess& wanted, Decisions& decisions, Weighing& weighing) {
#pragma HLS INLINE
  static Decisions syndrome;  // of the current layer, so far
  static Decisions in_use;
  static bool layer_ended;

  EdgeRequest request;
  CheckSlot early[kCheckFetch + 1], at[kWeigh - kCheckFetch + 1];
  WordAccess asked[kCheckFetch + 1];
#pragma HLS ARRAY_PARTITION variable=early complete
#pragma HLS ARRAY_PARTITION variable=at complete
#pragma HLS ARRAY_PARTITION variable=asked complete
  delay_line<kCheckFetch + 1, struct BeforeFetch>(
      walk_checks(arriving, frames, last_verdict, wanted.valid, request), early);
  delay_line<kCheckFetch + 1, struct ForOutput>(wanted, asked);
  const Edge edge = locate<struct Checker>(request);
  CheckSlot located = early[kCheckFetch];
  located.ends_layer = edge.ends_row;
  delay_line<kWeigh - kCheckFetch + 1, struct AfterFetch>(located, at);

  ap_uint<1> nearby[kNearLanes];
#pragma HLS ARRAY_PARTITION variable=nearby complete
  const Digit remainder = access_store<struct Signs, 1, kSignsDistance, kSignsInBlockRam>(
      asked[kCheckFetch].valid ? asked[kCheckFetch] : edge.word, nearby, written.word,
      written.negative);
lanes:
  for (int i = 0; i < kLanes; i++) {
#pragma HLS UNROLL
    decisions[i] = finish_rotation(nearby, i, remainder);
  }

  const Verdict verdict = weigh(at[kWeigh - kCheckFetch], RowCounter::count(&syndrome), weighing);
  const CheckSlot& slot = at[kStoreClocks];
  if (slot.valid) {
    const Decisions before = layer_ended | slot.starts_check ? Decisions(0) : syndrome;
    syndrome = (before ^ decisions) & in_use;
    layer_ended = slot.ends_layer;
  }
  in_use = lanes_in_use(at[kStoreClocks - 1].width);
  return verdict;
}

}  // namespace layered
}  // namespace hars

#endif
