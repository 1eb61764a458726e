// The input stream: a frame is let in when the ring has a slot for its copy.
#ifndef HARS_CASCADE_ADMIT_H
#define HARS_CASCADE_ADMIT_H

#include "parallel/receive.h"
#include "ports.h"

namespace hars {
namespace cascade {

constexpr int kInputBeats = divide_up(kBits, kSamplesPerBeat);
using BeatSamples = ap_uint<kSamplesPerBeat * kSampleBits>;
using InputIndex = Index<kInputBeats>;

// An input beat, which goes both to the first stage and into the ring.
struct Admitted {
  BeatSamples samples;  // as sign and magnitude
  FrameId id;
  bool tlast;
  InputIndex index;
  bool ends_frame;
};

// Reads a beat into `admitted` if there is `room`, and returns whether it did. Never blocks, so
// that frames in flight finish when the input dries up.
template <typename Input>
bool admit(Input& s_axis, bool room, bool slot_freed, Admitted& admitted) {
#pragma HLS INLINE
  static InputIndex beat = 0;
#pragma HLS RESET variable=beat
  static Index<kQueue + 1> occupied = 0;  // by whole frames
#pragma HLS RESET variable=occupied

  bool taken = false;
  if (room & (occupied != kQueue)) {
    InputBeat next = {};
    taken = s_axis.read_nb(next);
    admitted.samples = parallel::to_sign_and_magnitude(next.data);
    if (beat == 0) admitted.id = next.user;
    admitted.tlast = next.last;
    admitted.index = beat;
    // As in the first stage, a frame ends at TLAST or at its last beat, whichever comes first.
    admitted.ends_frame = next.last | (beat == kInputBeats - 1);
  }
  const bool ends_frame = admitted.ends_frame;
  if (taken) beat = ends_frame ? InputIndex(0) : InputIndex(beat + 1);
  const Index<kQueue + 1> staying = occupied - ap_uint<1>(slot_freed);
  occupied = taken & ends_frame ? Index<kQueue + 1>(staying + 1) : staying;
  return taken;
}

}  // namespace cascade
}  // namespace hars

#endif
