// Regroups a stream's values, between the port's dense beats and *granules* of the same size that
// start anew with each block column. It also puts in the bits that are not sent, and leaves out
// those that the result does not hold.
//
// It follows a program of moves, one in each clock. A move can take the next source word, copies
// it in some rotation to the lanes from `first_lane` up, and can then give the result.
#ifndef HARS_LAYERED_GEARBOX_H
#define HARS_LAYERED_GEARBOX_H

#include "types.h"

namespace hars {
namespace layered {

enum Source { kFromStream, kZeros, kKnownZeros, kNothing };

template <typename Side>
struct Move {
  bool valid;
  bool takes;
  bool gives;
  ap_uint<2> source;
  ap_uint<larger(Side::kLaneBits, 1)> rotation;
  ap_uint<larger(Side::kLaneBits, 1)> first_lane;
  bool ends_frame;
};

template <typename Side>
using RunIndex = Index<Side::kRunCount>;

// The next move of the program that `starting` began at `first_run`. It is spent if it was
// `wanted`. A program is a list of runs, in each of which two moves alternate.
template <typename Side>
Move<Side> next_move(bool starting, RunIndex<Side> first_run, bool wanted) {
#pragma HLS INLINE
  constexpr int kMoveBits = 4 + 2 * Side::kLaneBits;
  constexpr int kRunBits = 2 * kMoveBits + Side::kRunLengthBits + 1;
  constexpr int kFetchClocks = 5;
  using Count = ap_uint<larger(Side::kRunLengthBits, 1)>;
  static bool running = false;
#pragma HLS RESET variable=running
  static bool fetched = false;
#pragma HLS RESET variable=fetched
  static ap_uint<kFetchClocks> fetching = 0;
#pragma HLS RESET variable=fetching
  static RunIndex<Side> index;
  static ap_uint<kMoveBits> due, following;
  static Count moves_left;  // after this one
  static bool last_run;

  uint64_t fields = due;
  const bool ends_run = moves_left == 0;
  Move<Side> move;
  move.valid = running;
  move.takes = pop_field<1>(fields);
  move.gives = pop_field<1>(fields);
  move.source = pop_field<2>(fields);
  move.rotation = pop_field<Side::kLaneBits>(fields);
  move.first_lane = pop_field<Side::kLaneBits>(fields);
  move.ends_frame = ends_run & last_run;

  // The ROM steers its own address, so it passes a memory that gives that loop its clocks.
  uint64_t run = delay_in_memory<Side, kFetchClocks>(ap_uint<kRunBits>(Side::run_at(index)));
  const bool begins_run = fetched & !running;
  const ap_uint<kMoveBits> first = pop_field<kMoveBits>(run), second = pop_field<kMoveBits>(run);
  const Count length = pop_field<Side::kRunLengthBits>(run);
  if (wanted | !running) {
    const ap_uint<kMoveBits> spent = due;
    due = running ? following : first;
    following = running ? spent : second;
    moves_left = running ? Count(moves_left - 1) : length;
  }
  if (!running) last_run = pop_field<1>(run);
  running = begins_run | (running & !(wanted & ends_run));

  const bool fetches = starting | (begins_run & !last_run);
  if (fetches) index = starting ? first_run : RunIndex<Side>(index + 1);
  fetched = bit(fetching, kFetchClocks - 1) | (fetched & !begins_run);
  fetching = fetching << 1 | fetches;
  return move;
}

template <typename Side>
using Granule = ap_uint<Side::kValues * Side::kBits>;

// Makes a move. The result of one that gives is returned by the next call.
template <typename Side>
Granule<Side> regroup(const Move<Side>& move, const Granule<Side>& source) {
#pragma HLS INLINE
  using Value = ap_uint<Side::kBits>;
  static Value result[Side::kValues];
#pragma HLS ARRAY_PARTITION variable=result complete

  const Granule<Side> rotated =
      Side::kLaneBits ? rotate_fields<Side::kBits, Side::kValues>(source, move.rotation) : source;
  const bool copies = move.valid & (move.source != kNothing);
  Granule<Side> before = 0;
lanes:
  for (int i = 0; i < Side::kValues; i++) {
#pragma HLS UNROLL
    set_field<Side::kBits>(before, i, result[i]);
    if (copies & (i >= move.first_lane)) {
      const bool known = Side::kKnownZero != 0 && move.source == kKnownZeros;
      const Value value = known ? Value(Side::kKnownZero) : field<Side::kBits>(rotated, i);
      result[i] = move.source == kZeros ? Value(0) : value;
    }
  }
  return before;
}

}  // namespace layered
}  // namespace hars

#endif
