// The input stream: framing, clipping, and regrouping beats into interleaved slices.
#ifndef HARS_LANES_RECEIVE_H
#define HARS_LANES_RECEIVE_H

#include "pipeline.h"
#include "tables.h"
#include "types.h"

namespace hars {
namespace lanes {

constexpr int kInputBeats = kBlockColumns * kPhases;

// Told once for each frame, on its last beat.
struct Arrival {
  bool valid;
  Context context;
  FrameId id;
  bool framing_error;
};

struct ReceivedBeat {
  bool valid;
  Context context;
  SampleSlice samples;
};

// One step of the load schedule in tables.h, with the slice that it works on.
struct LoadStep {
  bool valid;
  Context context;
  Index<kLoadSteps> step;
  SampleSlice samples;
  Index<kSlices> slice;  // where the lanes store them
  Address address;
};

inline SampleSlice clip_samples(const ap_uint<kInputDataBits>& data) {
#pragma HLS INLINE
  SampleSlice slice = {0, 0};
samples:
  for (int j = 0; j < kSliceWidth; j++) {
#pragma HLS UNROLL
    const ap_int<kSampleBits> sample = field<kSampleBits>(data, j);
    const bool negative = sample < 0;
    const ap_uint<kSampleBits> magnitude =
        add_or_subtract<ap_int<kSampleBits>, kSampleBits>(0, sample, negative);
    slice.negative[j] = negative;
    set_field<kMagnitudeBits>(slice.magnitudes, j, at_most<kSampleLimit>(magnitude));
  }
  return slice;
}

// Takes a beat if there is room for it. A frame holds a context from its first beat on.
template <typename Input>
ReceivedBeat accept_beat(Input& s_axis, bool room, ContextSet released, Arrival& arrival) {
#pragma HLS INLINE
  static ContextSet occupied = 0;
#pragma HLS RESET variable=occupied
  static Index<kInputBeats> beat = 0;
#pragma HLS RESET variable=beat
  static bool padding = false;   // TLAST came early: zeros stand in for the rest
#pragma HLS RESET variable=padding
  static bool in_frame = false;  // beat is not 0
#pragma HLS RESET variable=in_frame
  static Context receiving;
  static FrameId id;

  const bool closing = beat == kInputBeats - 1;
  const ContextSet vacant = ~occupied, offered = vacant & ~above_lowest<kContexts>(vacant);

  // Never blocks, so that frames in flight finish when the input dries up.
  const bool wanted = room & !padding & (in_frame | (vacant != 0));
  InputBeat word;
  bool taken = false;
  if (wanted) taken = s_axis.read_nb(word);

  const bool opening = taken & !in_frame;
  if (!in_frame) receiving = index_of<kContexts>(offered);
  if (opening) id = word.user;
  occupied = (occupied & ~released) | (opening ? offered : ContextSet(0));

  ReceivedBeat received = {taken || (room && padding), receiving, {0, 0}};
  bool last = false;
  if (taken) {
    received.samples = clip_samples(word.data);
    last = word.last;
  }
  arrival = {received.valid && closing, receiving, id, !last};
  if (received.valid) {
    in_frame = !closing;
    padding = !closing && (padding || last);
    beat = next_index<kInputBeats>(beat);
  }
  return received;
}

inline SampleSlice interleave(const SampleSlice beats[kPhases], int phase) {
#pragma HLS INLINE
  SampleSlice slice = {0, 0};
fields:
  for (int j = 0; j < kSliceWidth; j++) {
#pragma HLS UNROLL
    const int position = j * kPhases + phase;
    const SampleSlice& beat = beats[position / kSliceWidth];
    slice.negative[j] = bit(beat.negative, position % kSliceWidth);
    set_field<kMagnitudeBits>(slice.magnitudes, j,
                              field<kMagnitudeBits>(beat.magnitudes, position % kSliceWidth));
  }
  return slice;
}

// Collects one block column while the load schedule works through the one before.
template <typename Input>
LoadStep receive(Input& s_axis, ContextSet released, Arrival& arrival) {
#pragma HLS INLINE
#pragma HLS BIND_STORAGE variable=kNextLoadPhase type=rom_1p impl=lutram
#pragma HLS BIND_STORAGE variable=kLoadSlice type=rom_1p impl=lutram
#pragma HLS BIND_STORAGE variable=kLoadGroup type=rom_1p impl=lutram
  static SampleSlice beats[kPhases];
#pragma HLS ARRAY_PARTITION variable=beats complete
  static ap_uint<kPhases> held = 0;  // a one for each beat, from the bottom up
#pragma HLS RESET variable=held
  static Index<kBlockColumns> column = 0;
#pragma HLS RESET variable=column
  static Context beats_context;

  static SampleSlice slices[kPhases];
#pragma HLS ARRAY_PARTITION variable=slices complete
  static Index<kMostColumnSteps + 1> steps_left = 0;
#pragma HLS RESET variable=steps_left
  static bool steps_follow = false;  // steps_left > 1
#pragma HLS RESET variable=steps_follow
  static Index<kLoadSteps> step = 0;
#pragma HLS RESET variable=step
  static Index<kPhases> step_phase = 0;
#pragma HLS RESET variable=step_phase
  static Context slices_context;

  // Registered, which keeps the choice of a slice out of the clock that clips it.
  const Address address = first_address<kGroups>(slices_context) + kLoadGroup[step];
  const LoadStep load = {steps_left != 0,    slices_context,   step,
                         slices[step_phase], kLoadSlice[step], address};
  LoadStep at[2];
#pragma HLS ARRAY_PARTITION variable=at complete
  delay_line<2>(load, at);
  if (load.valid) {
    step_phase = kNextLoadPhase[step];
    step = next_index<kLoadSteps>(step);
  }

  const bool collected = bit(held, kPhases - 1);
  const bool hand_over = collected && !steps_follow;
  const bool room = !collected || hand_over;
  if (hand_over) {
  phases:
    for (int phase = 0; phase < kPhases; phase++) {
#pragma HLS UNROLL
      slices[phase] = interleave(beats, phase);
    }
    slices_context = beats_context;
    steps_left = select<Index<kMostColumnSteps + 1>>(kColumnSteps, column);
    steps_follow = steps_left > 1;
    column = next_index<kBlockColumns>(column);
  } else if (load.valid) {
    steps_follow = steps_left > 2;
    steps_left--;
  }

  const ReceivedBeat received = accept_beat(s_axis, room, released, arrival);
  if (received.valid) {
  shift_in:
    for (int i = 0; i < kPhases - 1; i++) {
#pragma HLS UNROLL
      beats[i] = beats[i + 1];
    }
    beats[kPhases - 1] = received.samples;
    beats_context = received.context;
  }
  const ap_uint<kPhases> kept = hand_over ? ap_uint<kPhases>(0) : held;
  held = received.valid ? ap_uint<kPhases>((kept, ap_uint<1>(1))) : kept;
  return at[1];
}

}  // namespace lanes
}  // namespace hars

#endif
