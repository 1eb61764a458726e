// The core between two streams of records, as an AXI DMA reads and writes them in memory.
//
// A transfer of frames is answered by one transfer of their results. Frames overtake each other
// in the core, so the next transfer waits until the last result of this one has left.
//
// Some sources end a transfer with an empty beat behind its last frame. If that comes so late that
// the last result has left without TLAST, the transfer of results ends with an empty beat too.
#ifndef HARS_DMA_H
#define HARS_DMA_H

#include "core.h"
#include "dma_input.h"
#include "dma_output.h"

namespace hars {
namespace dma {

inline void decode_records(FrameStream& s_axis, ResultStream& m_axis) {
#pragma HLS INLINE
  // The beat that waits for the core.
  static bool offered = false;
#pragma HLS RESET variable=offered
  static ap_uint<kInputDataBits> samples;
  static InputUser control;
  static bool last;

  // From a transfer's TLAST to its last result, as the input and the output each see it.
  static bool closed = false, draining = false;
#pragma HLS RESET variable=closed
#pragma HLS RESET variable=draining
  static bool frame_began = false, transfer_ended = false;
#pragma HLS RESET variable=frame_began
#pragma HLS RESET variable=transfer_ended
  static Index<kMostInFlight + 1> in_flight = 0;
#pragma HLS RESET variable=in_flight
  static bool awaits_tlast = false;  // results have left since the output's last TLAST
#pragma HLS RESET variable=awaits_tlast

  InnerInput input = {offered, samples, control, last, false};
  InnerOutput output = {false, 0, 0, false};
  decode(input, output);

  const bool ends_transfer = draining && in_flight == 1;
  const bool ends_empty = draining && in_flight == 0;
  const bool answered = write_results(m_axis, output, ends_transfer, ends_empty && awaits_tlast);
  const bool drained = (answered && ends_transfer) || ends_empty;
  awaits_tlast = (awaits_tlast || answered) && !drained;
  draining = transfer_ended || (draining && !drained);
  in_flight += ap_uint<1>(frame_began) - ap_uint<1>(answered);

  const Intake intake = read_frames(s_axis, !closed, offered, input.asked);
  if (!offered | input.asked) {
    offered = intake.offers;
    if (!intake.skips) samples = intake.samples;
    control = intake.control;
    last = intake.last;
  }
  frame_began = intake.frame_begins;
  transfer_ended = intake.transfer_ends;
  closed = intake.transfer_ends | (closed & !around_the_core(drained));
}

}  // namespace dma
}  // namespace hars

#endif
