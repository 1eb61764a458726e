// A kernel's two ports as plain wires, for logic that wraps the kernel within the same call.
// Each kernel's ports.h fits them to its widths, as InnerInput and InnerOutput.
#ifndef HARS_INNER_PORTS_H
#define HARS_INNER_PORTS_H

#include "pipeline.h"

namespace hars {

// Whatever leads from the core's output back to its input goes through this. Vitis spreads the core
// over several stages, and a loop around it needs at least as many clocks.
inline bool around_the_core(bool pulse) {
#pragma HLS INLINE
  return delay_in_memory<struct AroundTheCore, 16, 1>(pulse);
}

// The kernel sets `asked` when it tries to read. If a beat was offered, it has then been taken.
template <int DataBits, int UserBits>
struct InputWires {
  bool offered;
  ap_uint<DataBits> samples;
  ap_uint<UserBits> user;
  bool last;
  bool asked;

  template <typename Beat>
  bool read_nb(Beat& beat) {
#pragma HLS INLINE
    beat.data = samples;
    beat.user = user;
    beat.last = last;
    asked = true;
    return offered;
  }
};

// There is no back-pressure: the wrapper must be able to take a beat in every call.
template <int DataBits, int UserBits>
struct OutputWires {
  bool valid;
  ap_uint<DataBits> decisions;
  ap_uint<UserBits> status;
  bool last;

  template <typename Beat>
  void write(const Beat& beat) {
#pragma HLS INLINE
    valid = true;
    decisions = beat.data;
    status = beat.user;
    last = beat.last;
  }
};

// Output wires that can also hold a beat back, for a kernel that asks `accepts` before it writes.
template <int DataBits, int UserBits>
struct ReadyWires : OutputWires<DataBits, UserBits> {
  bool ready;
};

template <int DataBits, int UserBits>
bool accepts(const ReadyWires<DataBits, UserBits>& output) {
#pragma HLS INLINE
  return output.ready;
}

// A stream's write blocks by itself, and plain wires take every beat.
template <typename Output>
bool accepts(const Output&) {
#pragma HLS INLINE
  return true;
}

}  // namespace hars

#endif
