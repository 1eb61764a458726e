"""Two kernels may give their functions and statics the same names."""

from hls.openflow import lower
from verif.proof.kernel import find_register

SOURCE = """
#include <ap_axi_sdata.h>
#include <hls_stream.h>
using Beat = ap_axiu<8, 0, 0, 0>;
#define KERNEL(name, bits) namespace hars { namespace name { \\
  inline ap_uint<8> receive(ap_uint<8> x) { \\
    static ap_uint<bits> sum = 0; sum += x; return sum; } } }
KERNEL(first, 3)
KERNEL(second, 5)
void top(hls::stream<Beat>& s_axis, hls::stream<Beat>& m_axis) {
#pragma HLS INTERFACE mode=axis port=s_axis
#pragma HLS INTERFACE mode=axis port=m_axis
#pragma HLS INTERFACE mode=ap_ctrl_none port=return
#pragma HLS PIPELINE II=1 style=flp
  Beat beat;
  if (!s_axis.read_nb(beat)) return;
  beat.data = hars::first::receive(beat.data) ^ hars::second::receive(beat.data);
  m_axis.write(beat);
}
"""


def test_a_static_is_found_by_its_namespace(tmp_path):
    (tmp_path / "top.cpp").write_text(SOURCE)
    lowered = lower([tmp_path / "top.cpp"], [], "top", ["first::receive", "second::receive"])
    for name, text in lowered.files.items():
        (tmp_path / name).write_text(text)
    first, second = (
        find_register(tmp_path, "top", f"{n}::receive::sum") for n in ("first", "second")
    )
    assert (first.bits, second.bits) == (3, 5)
    assert second.path.startswith("second_receive_block.sum")
