#include "toy.h"

static ap_uint<16> accumulate(bool valid, ap_uint<16> sample) {
#pragma HLS INLINE
  static ap_uint<16> sum = 0;
#pragma HLS RESET variable = sum
  if (valid) sum = sum + sample;
  return sum;
}

void toy(hls::stream<Beat>& s_axis, hls::stream<Beat>& m_axis) {
#pragma HLS INTERFACE axis port = s_axis
#pragma HLS INTERFACE axis port = m_axis
#pragma HLS INTERFACE ap_ctrl_none port = return
#pragma HLS PIPELINE II = 1 style = flp
  Beat beat;
  const bool valid = s_axis.read_nb(beat);
  beat.data = accumulate(valid, beat.data);
  if (valid) m_axis.write(beat);
}
