// Returns each beat five beats later, and zeros before that.
#include "toy.h"

void toy(hls::stream<Beat>& s_axis, hls::stream<Beat>& m_axis) {
#pragma HLS INTERFACE axis port=s_axis
#pragma HLS INTERFACE axis port=m_axis
#pragma HLS INTERFACE ap_ctrl_none port=return
#pragma HLS PIPELINE II=1
  static ap_uint<16> line[8];
#pragma HLS BIND_STORAGE variable=line type=ram_s2p impl=lutram
  static ap_uint<8> idle[4];
#pragma HLS BIND_STORAGE variable=idle type=ram_s2p impl=lutram
#ifdef FALSE_CLAIMS
#pragma HLS DEPENDENCE variable=line inter RAW distance=6 true
#pragma HLS DEPENDENCE variable=line inter WAR false
#pragma HLS DEPENDENCE variable=idle inter RAW false
#else
#pragma HLS DEPENDENCE variable=line inter RAW distance=5 true
#pragma HLS DEPENDENCE variable=line intra false
#endif
  static ap_uint<3> head;  // may start anywhere
  static ap_uint<3> filled = 0;
  static ap_uint<4> pause = 0;
#ifndef MISSING_RESETS
#pragma HLS RESET variable=filled
#pragma HLS RESET variable=pause
#endif
  static bool started = false;
#pragma HLS RESET variable=started

  Beat beat;
  if (++pause == 0) return;
  if (!s_axis.read_nb(beat)) {
    // Written only in a gap, so only gaps show its dependence.
    if (started) idle[0] = pause;
    return;
  }
  started = true;
  const ap_uint<16> old = line[ap_uint<3>(head - 5)];
  line[head++] = beat.data;
#if defined(TRUSTS_THE_RAM)
  beat.data = old;
#elif defined(WRONG_RESULT)
  beat.data = filled == 5 ? ap_uint<16>(~old) : ap_uint<16>(0);
#else
  beat.data = filled == 5 ? old : ap_uint<16>(0);
#endif
  if (filled != 5) filled++;
  beat.user = idle[0];
  m_axis.write(beat);
}
