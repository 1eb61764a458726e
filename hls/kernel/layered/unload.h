// The output stream: from the checker's copy of a frame's decisions to dense beats.
#ifndef HARS_LAYERED_UNLOAD_H
#define HARS_LAYERED_UNLOAD_H

#include "checker.h"
#include "columns.h"
#include "load.h"

namespace hars {
namespace layered {

// The status of the frame in `context`, one clock after it was `wanted`. Only the output needs it,
// so it waits in LUT RAM.
inline FrameStatus look_up_status(bool wanted, Context context, const Frame& frame,
                                  const Arrival& arrival, const Weighing& weighing) {
#pragma HLS INLINE
  constexpr int kModeFieldBits = ModeField::width;
  static Iterations iterations;
  static bool mode_error;

  const Port<kContexts> read = {wanted, context};
  uint64_t label = access_ram<struct Labels, kContexts, kIdBits + kModeFieldBits + 1, 1>(
      read, {arrival.loaded || arrival.refused, arrival.context},
      (ap_uint<1>(arrival.framing_error), arrival.control.mode_as_sent, arrival.control.id));
  const SyndromeWeight weight = access_ram<struct Weights, kContexts, kSyndromeWeightBits, 1>(
      read, {weighing.valid, weighing.context}, weighing.weight);

  FrameStatus status;
  status.id = pop_field<kIdBits>(label);
  status.mode = pop_field<kModeFieldBits>(label);
  status.framing_error = pop_field<1>(label);
  status.mode_error = mode_error;
  status.iterations = iterations;
  status.syndrome_weight = mode_error ? SyndromeWeight(0) : weight;
  if (wanted) {
    iterations = frame.iterations;
    mode_error = frame.mode_error;
  }
  return status;
}

// From the checker's words to the queue's chunks. Returns the granule that `read` asked for
// kColumnReadClocks ago.
inline Granule<Unloading> queue_words(const Chunk<Unloading>& chunk, const Decisions& decisions,
                                      const Layout<Unloading>& layout, const Cell<Unloading>& read,
                                      bool& column_written) {
#pragma HLS INLINE
  // The checker takes the request for a word one clock after its first chunk.
  constexpr int kArrives = 1 + kAccumulate;
  constexpr int kCut = kArrives + 1;
  static Granule<Unloading> word[Unloading::kChunks];
#pragma HLS ARRAY_PARTITION variable=word complete

  Chunk<Unloading> at[kCut + 1];
#pragma HLS ARRAY_PARTITION variable=at complete
  delay_line<kCut + 1>(chunk, at);
  Cell<Unloading> write = at[kCut].cell;
  write.valid = at[kCut].valid;
  column_written = write.valid & write.ends_column;
  const Granule<Unloading> granule =
      Columns<Unloading>::access(write, Unloading::kChunks == 1 ? word[0] : word[at[kCut].index],
                                 read, layout.first_table_row);

  if (at[kArrives].index == 0) {
  chunks:
    for (int i = 0; i < Unloading::kChunks; i++) {
#pragma HLS UNROLL
      word[i] = decisions >> (i * kBitsPerBeat);
    }
  }
  return granule;
}

// Sends the frames that are `finished`, one at a time. It asks the checker for a word by `wanted`,
// and returns the contexts that it has read to their end.
template <typename Output>
ContextSet unload_frames(Output& m_axis, ContextSet finished, const Frame frames[kContexts],
                         const Arrival& arrival, const Weighing& weighing,
                         const Decisions& decisions, WordAccess& wanted) {
#pragma HLS INLINE
  static bool busy = false;
#pragma HLS RESET variable=busy
  static ap_uint<2> setting_up = 0;  // the clocks after a frame's turn came
#pragma HLS RESET variable=setting_up
  static bool move_due = false;
#pragma HLS RESET variable=move_due
  static bool column_written = false;
#pragma HLS RESET variable=column_written
  static Context context;
  static Frame frame;
  static Layout<Unloading> layout;
  static Move<Unloading> move;
  static Granule<Unloading> source;
  static bool has_granule;

  const bool starting = bit(setting_up, 1);
  const bool moves = move_due & (has_granule | !move.takes);
  const Cursor<Unloading> cursor =
      move_cursor<Unloading, false>(column_written, moves & move.takes, layout.last_granule_row);

  // The gearbox works when the granule has come, and the beat leaves a clock later.
  constexpr int kRegroup = kColumnReadClocks + 1;
  Move<Unloading> made[kRegroup + 2];
  Cell<Unloading> cells[2];
#pragma HLS ARRAY_PARTITION variable=made complete
#pragma HLS ARRAY_PARTITION variable=cells complete
  move.valid = moves;
  delay_line<kRegroup + 2>(move, made);
  delay_line<2>(cursor.cell, cells);
  const Move<Unloading>& sent = made[kRegroup + 1];

  OutputBeat leaving;
  leaving.data = regroup<Unloading>(made[kRegroup], source);
  leaving.user = pack(look_up_status(starting, context, frame, arrival, weighing));
  leaving.last = sent.ends_frame;
  leaving.keep = -1;
  leaving.strb = -1;
  // Blocking: a receiver that is not ready stalls the whole core, and nothing is lost.
  if (sent.valid & sent.gives) m_axis.write(leaving);

  const Chunk<Unloading> chunk = walk_chunks<Unloading, true>(
      starting & !frame.mode_error, context, layout, cells[1].valid & cells[1].ends_column);
  wanted = {chunk.valid && chunk.index == 0, chunk.address, 0, layout.width};
  const ContextSet freed =
      set_of(context, (chunk.valid & chunk.ends_frame) | (starting & frame.mode_error));
  const Granule<Unloading> granule =
      queue_words(chunk, decisions, layout, cursor.cell, column_written);
  if (made[kColumnReadClocks].valid & made[kColumnReadClocks].takes) source = granule;
  has_granule = cursor.allowed_next;

  const bool wants_move = moves | !move_due;
  const RunIndex<Unloading> first_run =
      frame.mode_error ? RunIndex<Unloading>(kRefusalRun) : layout.first_run;
  const Move<Unloading> next = next_move<Unloading>(starting, first_run, wants_move);
  if (wants_move) {
    move = next;
    move_due = next.valid;
  }

  layout = to_layout<Unloading>(of_mode(kUnloadLayouts, frame.mode));
  const Turn turn = next_turn<Unloading>(finished, !busy);
  if (turn.valid) {
    context = turn.context;
    frame = of_context(frames, turn.context);
  }
  setting_up = setting_up << 1 | turn.valid;
  busy =
      turn.valid | (busy & !(made[kColumnReadClocks].valid & made[kColumnReadClocks].ends_frame));
  return freed;
}

}  // namespace layered
}  // namespace hars

#endif
