// The input stream: framing, and the way of a frame's samples into a free context.
#ifndef HARS_LAYERED_LOAD_H
#define HARS_LAYERED_LOAD_H

#include "columns.h"
#include "lanes.h"

namespace hars {
namespace layered {

// A frame whose first beat has come, or whose last word has been written.
struct Arrival {
  bool begins;
  bool loaded;
  bool refused;  // its mode is unknown, and all its beats have been dropped
  Context context;
  FrameControl control;
  bool framing_error;
};

inline Granule<Loading> clip_samples(const ap_uint<kInputDataBits>& beat) {
#pragma HLS INLINE
  Granule<Loading> clipped = 0;
samples:
  for (int i = 0; i < kSamplesPerBeat; i++) {
#pragma HLS UNROLL
    set_field<Loading::kBits>(clipped, i, clip_sample(field<kSampleBits>(beat, i)));
  }
  return clipped;
}

// From the gearbox's granules to words, each in the write slot that its last chunk claimed.
// Returns whether the frame's last word is on its way.
inline bool store_words(const Chunk<Loading>& chunk, const Layout<Loading>& layout,
                        const Cell<Loading>& write, const Granule<Loading>& granule,
                        bool& column_read, LoadedWord& loaded) {
#pragma HLS INLINE
  // A word's write slot is a clock behind its last chunk, which must be in `word` at kWrite.
  constexpr int kAnnounce = kSend + 1, kGather = kWrite;
  constexpr int kRead = kGather - kColumnReadClocks;
  static ap_int<Loading::kBits> word[kLanes];
#pragma HLS ARRAY_PARTITION variable=word complete

  Chunk<Loading> at[kGather + 1];
#pragma HLS ARRAY_PARTITION variable=at complete
  delay_line<kGather + 1>(chunk, at);
  Cell<Loading> read = at[kRead].cell;
  read.valid = at[kRead].valid;
  column_read = read.valid & read.ends_column;
  const Granule<Loading> samples =
      Columns<Loading>::access(write, granule, read, layout.first_table_row);

  loaded.word = {at[kAnnounce].valid && at[kAnnounce].ends_word, at[kAnnounce].address, 0, 0};
lanes:
  for (int i = 0; i < kLanes; i++) {
#pragma HLS UNROLL
    loaded.samples[i] = word[i];
    if (at[kGather].index == i / kSamplesPerBeat) {
      word[i] = field<Loading::kBits>(samples, i % kSamplesPerBeat);
    }
  }
  return at[kRead].valid & at[kRead].ends_frame;
}

// A beat of the stream, which Vitis allows only on a port.
struct WaitingBeat {
  ap_uint<kInputDataBits> data;
  InputUser user;
  bool last;
};

// Takes one frame at a time. Never blocks, so that frames in flight finish when the input dries up.
template <typename Input>
Arrival load_frames(Input& s_axis, ContextSet freed, LoadClaim& claim, LoadedWord& loaded) {
#pragma HLS INLINE
  static bool has_beat = false;
#pragma HLS RESET variable=has_beat
  static bool idle = false;  // a context is set aside, and waits for a first beat
#pragma HLS RESET variable=idle
  static bool busy = false;
#pragma HLS RESET variable=busy
  static ap_uint<2> setting_up = 0;  // the clocks after the first beat came
#pragma HLS RESET variable=setting_up
  static bool dropping = false;
#pragma HLS RESET variable=dropping
  static bool move_due = false;
#pragma HLS RESET variable=move_due
  static bool column_read = false;
#pragma HLS RESET variable=column_read
  static bool stored = false;
#pragma HLS RESET variable=stored
  static WaitingBeat beat;
  static Context context;
  static FrameControl control;
  static Layout<Loading> layout;
  static Move<Loading> move;
  static Granule<Loading> samples;  // of the beat that was taken last
  static bool has_room;
  static bool ended;   // TLAST has come
  static bool padded;  // it came early, and zeros stand in for the rest

  const bool refused = dropping & ended;
  const Arrival arrival = {bit(setting_up, 0), stored, refused, context, control, padded || !ended};
  const bool begins = idle & has_beat;
  const bool starting = bit(setting_up, 1) & !control.mode_error;
  const bool moves = move_due & (has_room | !move.gives) & (has_beat | ended | !move.takes);
  const bool takes = moves & move.takes;
  const bool spends_beat = (takes | dropping) & has_beat & !ended;

  // The gearbox works a clock after the move, and the queue takes its result after another.
  const Cursor<Loading> cursor =
      move_cursor<Loading, true>(column_read, moves & move.gives, layout.last_granule_row);
  Move<Loading> made[2];
  Cell<Loading> cells[3];
#pragma HLS ARRAY_PARTITION variable=made complete
#pragma HLS ARRAY_PARTITION variable=cells complete
  move.valid = moves;
  delay_line<2>(move, made);
  delay_line<3>(cursor.cell, cells);
  const Granule<Loading> granule = regroup<Loading>(made[1], samples);
  const Chunk<Loading> chunk =
      walk_chunks<Loading, false>(starting, context, layout, cells[1].valid & cells[1].ends_column);
  claim = {chunk.valid && chunk.ends_word, chunk.ends_frame, context, control.mode};
  const bool finishes = stored | refused;
  stored = store_words(chunk, layout, cells[2], granule, column_read, loaded);
  has_room = cursor.allowed_next;

  if (takes) samples = ended ? Granule<Loading>(0) : clip_samples(beat.data);
  padded = !idle && (padded | (takes & ended));
  ended = !idle && (ended | (spends_beat & beat.last));

  const bool wants_move = moves | !move_due;
  const Move<Loading> next = next_move<Loading>(starting, layout.first_run, wants_move);
  if (wants_move) {
    move = next;
    move_due = next.valid;
  }

  dropping = (bit(setting_up, 1) & control.mode_error) | (dropping & !refused);
  layout = to_layout<Loading>(of_mode(kLoadLayouts, control.mode));
  if (idle) {
    control = read_control(beat.user);
    if (control.mode_error) control.mode = 0;  // so that it names a row of the tables
  }
  setting_up = setting_up << 1 | begins;

  const Turn turn = next_turn<Loading, (1u << kContexts) - 1>(freed, !busy);
  if (turn.valid) context = turn.context;
  idle = turn.valid | (idle & !begins);
  busy = turn.valid | (busy & !finishes);

  // This register keeps the port off the loops above.
  if (spends_beat | !has_beat) {
    InputBeat offered = {};
    has_beat = s_axis.read_nb(offered);
    beat = {offered.data, offered.user, bool(offered.last)};
  }
  return arrival;
}

}  // namespace layered
}  // namespace hars

#endif
