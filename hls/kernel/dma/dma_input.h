// From frame records to the core's input beats.
//
// A record's words pass through a window, which moves on by a beat of the record whenever it
// holds too few unread samples for a beat of the core.
//
// Every record has room for the longest mode. The last beat of a shorter frame is kept from the
// core until the rest of its record has been skipped, so that no result can leave before it is
// known whether that record ends the transfer.
#ifndef HARS_DMA_INPUT_H
#define HARS_DMA_INPUT_H

#include "dma_ports.h"

namespace hars {
namespace dma {

constexpr int kWordsPerBeat = kFrameBeatBits / kWordBits;
constexpr int kWordBytes = kWordBits / 8;

using Sample = ap_uint<kSampleBits>;
// The place in the window of the first unread sample; kWindow if there is none.
using Place = Index<kWindow + 1>;
using Keep = ap_uint<kFrameBeatBits / 8>;

// A beat of the stream, which Vitis allows only on a port.
struct RecordBeat {
  bool valid;
  ap_uint<kFrameBeatBits> data;
  Keep keep;
  bool last;
};

// What one call did on the two sides.
struct Intake {
  bool frame_begins;
  bool transfer_ends;
  bool offers;
  bool skips;  // `samples` lie behind the frame's own, and the beat before them is to be kept
  ap_uint<kInputDataBits> samples;
  InputUser control;
  bool last;
};

// A word beyond the core's range saturates; cutting it off would change its sign.
inline Sample saturate(ap_int<kWordBits> word) {
#pragma HLS INLINE
  constexpr int kLargest = (1 << (kSampleBits - 1)) - 1;
  const ap_int<kWordBits - kSampleBits + 1> high = word >> (kSampleBits - 1);
  const bool fits = high == 0 || high == -1;
  return fits ? Sample(word) : word < 0 ? Sample(kLargest + 1) : Sample(kLargest);
}

// A barrel shifter, with only the levels that the record's layout needs.
inline ap_uint<kInputDataBits> samples_from(const Sample window[kWindow], Place first) {
#pragma HLS INLINE
  Sample shifted[kWindow];
#pragma HLS ARRAY_PARTITION variable=shifted complete
copy:
  for (int i = 0; i < kWindow; i++) {
#pragma HLS UNROLL
    shifted[i] = window[i];
  }
levels:
  for (int level = kShiftLevels - 1; level >= kFirstShiftLevel; level--) {
#pragma HLS UNROLL
  places:
    for (int i = 0; i < kWindow; i++) {
#pragma HLS UNROLL
      const int from = i + (1 << level);
      if (from < kWindow && bit(first, level)) shifted[i] = shifted[from];
    }
  }
  ap_uint<kInputDataBits> samples = 0;
fields:
  for (int j = 0; j < kSamplesPerBeat; j++) {
#pragma HLS UNROLL
    set_field<kSampleBits>(samples, j, shifted[j]);
  }
  return samples;
}

// Whether the window holds the next beat of the core, once `spent` more samples are gone.
inline bool holds_beat(Place first, int spent, bool last_beat) {
#pragma HLS INLINE
  return last_beat ? first <= kWindow - spent - kLastBeatSamples
                   : first <= kWindow - spent - kSamplesPerBeat;
}

// The beat that waits for the window, which is gone if it is `wanted`. This register keeps the
// saturation off the loop that decides whether to read.
inline RecordBeat next_beat(FrameStream& s_axis, bool wanted) {
#pragma HLS INLINE
  static bool valid = false;
#pragma HLS RESET variable=valid
  static ap_uint<kFrameBeatBits> data;
  static Keep keep;
  static bool last;

  const RecordBeat waiting = {valid, data, keep, last};
  if (wanted | !valid) {
    FrameBeat beat = {};
    valid = s_axis.read_nb(beat);
    data = beat.data;
    keep = beat.keep;
    last = beat.last;
  }
  return waiting;
}

// The header is laid out as the core's TUSER. Bytes that a transfer lacks count as zeros.
inline InputUser control_of(const RecordBeat& beat) {
#pragma HLS INLINE
  ap_uint<kHeaderWords * kWordBits> header = beat.data;
bytes:
  for (int i = 1; i < kHeaderWords * kWordBytes; i++) {
#pragma HLS UNROLL
    if (!bit(beat.keep, i)) set_field<8>(header, i, 0);
  }
  return header;
}

// Reads only while `open`. The beat that it offers is gone if there was `room` for it.
inline Intake read_frames(FrameStream& s_axis, bool open, bool room) {
#pragma HLS INLINE
  static Sample window[kWindow];
#pragma HLS ARRAY_PARTITION variable=window complete
  static Place first = kWindow;
#pragma HLS RESET variable=first
  static Index<kCoreInputBeats> core_beat = 0;
#pragma HLS RESET variable=core_beat
  static Index<kFrameBeats> record_beat = 0;
#pragma HLS RESET variable=record_beat
  static bool padding = false;   // the transfer ended early: empty beats stand in for the rest
#pragma HLS RESET variable=padding
  static bool skipping = false;  // the frame's own samples have ended, and its record has not
#pragma HLS RESET variable=skipping
  static InputUser control;
  static Keep final_bytes;  // TKEEP of the beat in which the frame's own samples end

  // A frame of an unknown mode reaches the core as one beat with TLAST.
  const FrameControl frame = read_control(control);
  const Mode mode = frame.mode_error ? Mode(0) : frame.mode;
  const bool last_beat = core_beat == kCoreInputBeats - 1;
  const bool own_end = core_beat == select<Index<kCoreInputBeats>>(kLastCoreBeat, mode);
  const bool withheld = kHasModes && !last_beat && (skipping || own_end || frame.mode_error);
  const bool own_bytes = record_beat <= select<Index<kFrameBeats>>(kLastSampleBeat, mode);

  // A frame that lacks samples reaches the core without TLAST, which sets its framing error.
  const auto final_byte = select<Index<kFrameBeatBits / 8>>(kLastSampleByte, mode);
  const bool last = last_beat && (bit(Keep(final_bytes >> final_byte), 0) || frame.mode_error);
  const bool ready = holds_beat(first, 0, last_beat);
  const ap_uint<kInputDataBits> samples = samples_from(window, first);
  Intake intake = {false, false, ready && !withheld, skipping, samples, control, last};

  // Both outcomes are prepared, because `room` is the last signal to settle.
  const bool ready_after =
      !last_beat && holds_beat(first, kSamplesPerBeat, core_beat == kCoreInputBeats - 2);
  const bool hungry = (room & !ready_after) | !ready;
  const Place after = last_beat ? Place(kWindow) : Place(first + kSamplesPerBeat);
  const bool spends = room & ready;
  const Place unmoved = spends ? after : first;
  if (spends) {
    core_beat = next_index<kCoreInputBeats>(core_beat);
    skipping = withheld;
  }

  const RecordBeat beat = next_beat(s_axis, hungry & open & !padding);
  const bool taken = hungry & open & !padding & beat.valid;
  const bool begins = record_beat == 0;
  const bool only_tlast = begins & beat.last & !bit(beat.keep, 0);  // no record begins with this
  const bool moves = hungry & (padding | (open & beat.valid & !only_tlast));
  intake.frame_begins = taken & begins & !only_tlast;
  intake.transfer_ends = taken & beat.last;

  const Place moved =
      begins ? Place(kWindow - kWordsPerBeat + kHeaderWords) : Place(unmoved - kWordsPerBeat);
  first = moves ? moved : unmoved;
  if (moves) {
    const Keep present = padding ? Keep(0) : beat.keep;
  advance:
    for (int i = 0; i < kWindow; i++) {
#pragma HLS UNROLL
      const int word = i + kWordsPerBeat - kWindow;
      if (word < 0) {
        window[i] = window[i + kWordsPerBeat];
      } else {
        const bool arrived = bit(present, kWordBytes * word + kWordBytes - 1);
        window[i] = arrived ? saturate(field<kWordBits>(beat.data, word)) : Sample(0);
      }
    }

    if (begins) control = control_of(beat);
    if (!kHasModes || begins || own_bytes) final_bytes = present;
    padding = record_beat != kFrameBeats - 1 && (padding || beat.last);
    record_beat = next_index<kFrameBeats>(record_beat);
  }
  return intake;
}

}  // namespace dma
}  // namespace hars

#endif
