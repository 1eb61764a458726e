// A running sum: no decoder, but the same idiom.
#include <ap_axi_sdata.h>
#include <ap_int.h>
#include <hls_stream.h>

using Beat = ap_axiu<16, 8, 0, 0>;

void toy(hls::stream<Beat>& s_axis, hls::stream<Beat>& m_axis);
