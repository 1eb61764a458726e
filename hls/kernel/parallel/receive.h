// The input stream: framing, and a buffer that fills while the frame before it is decoded.
#ifndef HARS_PARALLEL_RECEIVE_H
#define HARS_PARALLEL_RECEIVE_H

#include "words.h"

namespace hars {
namespace parallel {

constexpr int kInputBeats = divide_up(kBits, kSamplesPerBeat);
using BeatSamples = ap_uint<kSampleBits * kSamplesPerBeat>;

struct Arrival {
  bool valid;
  FrameId id;
  Iterations limit;
  bool framing_error;
};

// Sample s stands for s + 1/2, so a negative one's magnitude is its complement.
inline BeatSamples to_sign_and_magnitude(const ap_uint<kInputDataBits>& data) {
#pragma HLS INLINE
  BeatSamples beat = 0;
samples:
  for (int j = 0; j < kSamplesPerBeat; j++) {
#pragma HLS UNROLL
    const ap_uint<kSampleBits> sample = field<kSampleBits>(data, j);
    const Magnitude complement = bit(sample, kMagnitudeBits) ? -1 : 0;
    set_field<kSampleBits>(beat, j, sample ^ complement);
  }
  return beat;
}

// Only wiring: from the order of the code's bits to that of the nodes.
inline Samples samples_of(const BeatSamples beats[kInputBeats], int word) {
#pragma HLS INLINE
  Samples samples = {0, 0};
nodes:
  for (int j = 0; j < kWordBits; j++) {
#pragma HLS UNROLL
    const int k = kBitAtPosition[word * kWordBits + j];
    if (k == kNoBit) continue;
    const ap_uint<kSampleBits> sample =
        field<kSampleBits>(beats[k / kSamplesPerBeat], k % kSamplesPerBeat);
    samples.negative[j] = bit(sample, kMagnitudeBits);
    set_field<kMagnitudeBits>(samples.magnitudes, j, sample);
  }
  return samples;
}

// Sets `waiting` to the buffer's samples, and takes a beat if there is room. The result is valid
// if the buffer holds a whole frame and one is `wanted`; the buffer is then free for the next.
template <typename Input>
Arrival receive(Input& s_axis, bool wanted, Samples waiting[kNodeWords]) {
#pragma HLS INLINE
  static BeatSamples beats[kInputBeats];
#pragma HLS ARRAY_PARTITION variable=beats complete
  static Index<kInputBeats> beat = 0;
#pragma HLS RESET variable=beat
  static bool full = false;
#pragma HLS RESET variable=full
  static bool padding = false;  // TLAST came early: zeros stand in for the rest
#pragma HLS RESET variable=padding
  static FrameId id;
  static Iterations limit;
  static bool framing_error;

  const Arrival arrival = {full && wanted, id, limit, framing_error};
words:
  for (int word = 0; word < kNodeWords; word++) {
#pragma HLS UNROLL
    waiting[word] = samples_of(beats, word);
  }

  // Never blocks, so that frames in flight finish when the input dries up.
  const bool room = !full || wanted;
  InputBeat offered;
  bool taken = false;
  if (room && !padding) taken = s_axis.read_nb(offered);

  // Padding ends when the buffer is full, so it need not ask for room.
  const bool shifting = taken || padding;
  const bool closing = beat == kInputBeats - 1;
  const bool last = taken && offered.last;
  full = (full && !wanted) || (shifting && closing);
  if (shifting) {
  shift_in:
    for (int i = 0; i < kInputBeats - 1; i++) {
#pragma HLS UNROLL
      beats[i] = beats[i + 1];
    }
    beats[kInputBeats - 1] = padding ? BeatSamples(0) : to_sign_and_magnitude(offered.data);
    if (beat == 0) {
      const FrameControl control = read_control(offered.user);
      id = control.id;
      limit = control.limit;
    }
    framing_error = !last;
    padding = !closing && (padding || last);
    beat = next_index<kInputBeats>(beat);
  }
  return arrival;
}

}  // namespace parallel
}  // namespace hars

#endif
