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
// The index in the window of the first unread sample; kWindow if there is none.
using WindowIndex = Index<kWindow + 1>;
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
inline ap_uint<kInputDataBits> samples_from(const Sample window[kWindow], WindowIndex first) {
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
  positions:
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
inline bool holds_beat(WindowIndex first, int spent, bool last_beat) {
#pragma HLS INLINE
  return last_beat ? first <= kWindow - spent - kLastBeatSamples
                   : first <= kWindow - spent - kSamplesPerBeat;
}

// What a call does with the window and the stream.
struct Step {
  bool spends;  // the window gives up a beat of the core
  bool moves;   // ... and moves on by a beat of the record
  bool reads;   // the stream is asked for a beat
  bool frame_begins;
  bool transfer_ends;
  WindowIndex first;
};

// All that a step depends on, but for the core.
struct Situation {
  WindowIndex first;
  bool ready;        // the window holds a beat of the core
  bool ready_after;  // ... and the next one too
  bool last_beat;
  bool open;
  bool padding;
  bool record_begins;
};

inline Step step_with(bool room, const Situation& now, const RecordBeat& waiting) {
#pragma HLS INLINE
  const bool spends = room & now.ready;
  const bool hungry = (room & !now.ready_after) | !now.ready;
  const bool wanted = hungry & now.open & !now.padding;
  const bool taken = wanted & waiting.valid;
  // An empty beat between records only ends the transfer.
  const bool only_tlast = now.record_begins & waiting.last & !bit(waiting.keep, 0);
  const bool moves = hungry & (now.padding | (now.open & waiting.valid & !only_tlast));

  const WindowIndex spent = now.last_beat ? kWindow : int(now.first) + kSamplesPerBeat;
  const WindowIndex advanced = spends ? WindowIndex(now.first + (kSamplesPerBeat - kWordsPerBeat))
                                      : WindowIndex(now.first - kWordsPerBeat);
  const WindowIndex moved =
      now.record_begins ? WindowIndex(kWindow - kWordsPerBeat + kHeaderWords) : advanced;
  const WindowIndex unmoved = spends ? spent : now.first;
  return {spends,
          moves,
          bool(wanted | !waiting.valid),
          bool(taken & now.record_begins & !only_tlast),
          bool(taken & waiting.last),
          moves ? moved : unmoved};
}

// `asked` is the last signal to settle, so both outcomes are prepared and it only chooses.
inline Step choose(bool asked, const Step& yes, const Step& no) {
#pragma HLS INLINE
  return {asked ? yes.spends : no.spends,
          asked ? yes.moves : no.moves,
          asked ? yes.reads : no.reads,
          asked ? yes.frame_begins : no.frame_begins,
          asked ? yes.transfer_ends : no.transfer_ends,
          asked ? yes.first : no.first};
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

// Where a frame's own samples end, in the core's beats and in the record's.
struct Extent {
  bool unknown;
  Index<kCoreInputBeats> last_core_beat;
  Index<kFrameBeats> last_sample_beat;
  Index<kFrameBeatBits / 8> last_sample_byte;
};

inline Extent extent_of(InputUser control) {
#pragma HLS INLINE
  const FrameControl frame = read_control(control);
  return {frame.mode_error, select<Index<kCoreInputBeats>>(kLastCoreBeat, frame.mode),
          select<Index<kFrameBeats>>(kLastSampleBeat, frame.mode),
          select<Index<kFrameBeatBits / 8>>(kLastSampleByte, frame.mode)};
}

// Reads only while `open`. The beat that it offers is gone if the one before it was not `offered`
// to the core, or if the core has `asked` for that.
inline Intake read_frames(FrameStream& s_axis, bool open, bool offered, bool asked) {
#pragma HLS INLINE
  // The beat that waits for the window. This register keeps the saturation of its samples off the
  // loop that decides whether to read.
  static bool valid = false;
#pragma HLS RESET variable=valid
  static ap_uint<kFrameBeatBits> data;
  static Keep keep;
  static bool last;

  static Sample window[kWindow];
#pragma HLS ARRAY_PARTITION variable=window complete
  static WindowIndex first = kWindow;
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
  static Extent held_extent;

  // A frame of an unknown mode reaches the core as one beat with TLAST.
  const Extent extent = kHasModes ? held_extent : extent_of(0);
  const bool last_beat = core_beat == kCoreInputBeats - 1;
  const bool own_end = extent.unknown | (core_beat == extent.last_core_beat);
  const bool withheld = kHasModes & !last_beat & (skipping | own_end);
  const bool own_bytes = record_beat <= extent.last_sample_beat;

  // A frame that lacks samples reaches the core without TLAST, which sets its framing error.
  const bool whole = bit(Keep(final_bytes >> extent.last_sample_byte), 0);

  const bool ready = holds_beat(first, 0, last_beat);
  const bool ready_after =
      !last_beat && holds_beat(first, kSamplesPerBeat, core_beat == kCoreInputBeats - 2);
  const bool begins = record_beat == 0;
  const Situation now = {first, ready, ready_after, last_beat, open, padding, begins};
  const RecordBeat beat = {valid, data, keep, last};
  const Step step = choose(asked, step_with(true, now, beat), step_with(!offered, now, beat));
  const Intake intake = {step.frame_begins,
                         step.transfer_ends,
                         bool(ready & !withheld),
                         skipping,
                         samples_from(window, first),
                         control,
                         bool(last_beat & (whole | extent.unknown))};

  first = step.first;
  if (step.reads) {
    FrameBeat next = {};
    valid = s_axis.read_nb(next);
    data = next.data;
    keep = next.keep;
    last = next.last;
  }
  if (step.spends) {
    core_beat = next_index<kCoreInputBeats>(core_beat);
    skipping = withheld;
  }
  if (step.moves) {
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

    if (begins) {
      control = control_of(beat);
      held_extent = extent_of(control_of(beat));
    }
    if (!kHasModes || begins || own_bytes) final_bytes = present;
    padding = record_beat != kFrameBeats - 1 && (padding || beat.last);
    record_beat = next_index<kFrameBeats>(record_beat);
  }
  return intake;
}

}  // namespace dma
}  // namespace hars

#endif
