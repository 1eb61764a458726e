// The input stream: framing, and a slot of the memory that fills while the other is encoded.
#ifndef HARS_ENCODER_RECEIVE_H
#define HARS_ENCODER_RECEIVE_H

#include "instruction.h"

namespace hars {
namespace encoder {

using SlotRow = Index<kSlotRows>;
using InputBits = ap_uint<kSampleBits * kSamplesPerBeat>;

struct Waiting {
  bool valid;
  InputBits bits;
  InputUser user;
  bool last;
};

struct Intake {
  bool writes;
  Address address;
  InputBits bits;
  bool completes;  // this is the last row of a frame, which needs this program
  Program program;
  FrameStatus status;  // of the frame that is complete, until its program has begun
};

// The fields that only a decoder fills stay 0.
inline FrameStatus status_of(const FrameControl& control, bool framing_error) {
#pragma HLS INLINE
  FrameStatus status;
  status.id = control.id;
  status.iterations = 0;
  status.syndrome_weight = 0;
  status.framing_error = framing_error;
  status.mode = control.mode_as_sent;
  status.mode_error = control.mode_error;
  return status;
}

// The beat that waits to be written, which is gone if it is `wanted`.
template <typename Input>
Waiting next_beat(Input& s_axis, bool wanted) {
#pragma HLS INLINE
  static bool valid = false;
#pragma HLS RESET variable=valid
  static InputBits bits;
  static InputUser user;
  static bool last;

  const Waiting waiting = {valid, bits, user, last};
  if (wanted | !valid) {
    InputBeat beat = {};
    // Never blocks, so that the last frame finishes when the input dries up.
    valid = s_axis.read_nb(beat);
    bits = beat.data;
    user = beat.user;
    last = beat.last;
  }
  return waiting;
}

// Writes only while the memory's port is `free`. Once a whole frame's program has `begun`, the
// program before it has read its last row, so the next frame may go into that slot.
template <typename Input>
Intake receive(Input& s_axis, bool free, bool begun) {
#pragma HLS INLINE
  // A frame's first beat waits two calls, in which its mode gives the frame's length.
  static bool vacant = true, opened = false, loading = false;
#pragma HLS RESET variable=vacant
#pragma HLS RESET variable=opened
#pragma HLS RESET variable=loading
  static bool padding = false;  // TLAST came early: zeros stand in for the rest
#pragma HLS RESET variable=padding
  static bool second_slot = false;
#pragma HLS RESET variable=second_slot
  static SlotRow row, last_row;
  static FrameControl control;
  static bool framing_error;

  const bool wanted = free & loading & (!padding);
  const Waiting waiting = next_beat(s_axis, wanted);
  // A frame of an unknown mode has no length, and ends at its TLAST.
  const bool closes = control.mode_error ? waiting.last : row == last_row;

  Intake intake;
  intake.writes = free & loading & (waiting.valid | padding);
  intake.address = in_slot(row, second_slot);
  intake.bits = padding ? InputBits(0) : waiting.bits;
  intake.completes = intake.writes & closes;
  intake.program = control.mode_error ? Program(kModes) : Program(control.mode);
  intake.status = status_of(control, framing_error);

  if (intake.writes) {
    framing_error = padding | !waiting.last;
    padding = (padding | waiting.last) & !closes;
    row++;
  }
  if (opened) {
    row = 0;
    last_row = select<SlotRow>(kLastInputRow, intake.program);
  }
  if (vacant) control = read_control(waiting.user);
  loading = opened | (loading & !intake.completes);
  opened = vacant & waiting.valid;
  vacant = begun | (vacant & !waiting.valid);
  second_slot ^= begun;
  return intake;
}

}  // namespace encoder
}  // namespace hars

#endif
