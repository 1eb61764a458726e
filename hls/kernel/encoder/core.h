// The encoder: a small machine that adds up shifted rows of a memory, run by a program in a ROM.
//
// The machine knows nothing of codes. Each mode's program cuts the input into block columns, forms
// the parity from their rotations, and packs the bits that are sent into output beats.
// One call does one clock's work, and every static is a register or a memory.
#ifndef HARS_ENCODER_CORE_H
#define HARS_ENCODER_CORE_H

#include "datapath.h"
#include "receive.h"
#include "sequencer.h"

namespace hars {
namespace encoder {

// `next_status` is that of the frame whose program is about to begin.
template <typename Output>
void send(Output& m_axis, const Instruction at[kStages], const Row& sum,
          const FrameStatus& next_status) {
#pragma HLS INLINE
  static OutputUser user;

  OutputBeat beat;
  beat.data = ap_uint<kBitsPerBeat>(sum);
  beat.user = user;
  beat.last = at[kStore].closes;
  beat.keep = -1;
  beat.strb = -1;
  // Blocking: a receiver that is not ready stalls the whole core, and nothing is lost.
  if (at[kStore].valid && at[kStore].sends) m_axis.write(beat);
  if (at[kAdd].opens) user = pack(next_status);
}

template <typename Input, typename Output>
void encode(Input& s_axis, Output& m_axis) {
#pragma HLS INLINE
  static bool completed = false;  // the last call completed a frame, which needs this program
#pragma HLS RESET variable=completed
  static Program program;
  static Row sum;

  Instruction at[kStages];
#pragma HLS ARRAY_PARTITION variable=at complete
  delay_line<kStages>(next_instruction(completed, program), at);

  // The program goes first at the memory's write port, and the input takes the other clocks.
  const bool stores = at[kStore].valid && at[kStore].stores;
  const Intake intake = receive(s_axis, !stores, at[kAdd].valid && at[kAdd].opens);
  completed = intake.completes;
  program = intake.program;
  const Write write = {stores || intake.writes, stores ? at[kStore].target : intake.address,
                       stores ? sum : Row(intake.bits)};

  send(m_axis, at, sum, intake.status);
  sum = accumulate(sum, cut_window(access_rows(at[kRead], write), at), at);
}

// The name by which the top function and the wrappers call any kernel.
template <typename Input, typename Output>
void decode(Input& s_axis, Output& m_axis) {
#pragma HLS INLINE
  encode(s_axis, m_axis);
}

}  // namespace encoder
}  // namespace hars

#endif
