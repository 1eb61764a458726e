// A top function that answers each beat with step(data, user), which core.h defines.
#include <ap_axi_sdata.h>
#include <ap_int.h>
#include <hls_stream.h>

#include <cstdint>

using Word = ap_uint<512>;
using Which = ap_uint<10>;
using Beat = ap_axiu<512, 10, 0, 0>;

#include "core.h"

#ifndef CASES
#define CASES 1
#endif

void toy(hls::stream<Beat>& s_axis, hls::stream<Beat>& m_axis) {
#pragma HLS INTERFACE ap_ctrl_none port=return
#pragma HLS PIPELINE II=1
#ifdef HALF_SLICES
#pragma HLS INTERFACE axis port=s_axis register_mode=forward
#pragma HLS INTERFACE axis port=m_axis register_mode=reverse
#elif defined(NO_INPUT_SLICE)
#pragma HLS INTERFACE axis port=s_axis register_mode=off
#pragma HLS INTERFACE axis port=m_axis register_mode=forward
#else
#pragma HLS INTERFACE axis port=s_axis
#pragma HLS INTERFACE mode=axis port=m_axis register_mode=both
#endif
  Beat beat;
  if (s_axis.read_nb(beat)) {
    beat.data = step(beat.data, beat.user);
    m_axis.write(beat);
  }
}
