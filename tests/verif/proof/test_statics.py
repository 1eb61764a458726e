"""Two kernels, or two uses of a template, may give their statics the same names."""

import pytest

from hls.openflow import lower
from spec import InputError
from verif.proof.statics import RUNNING, Statics

SOURCE = """
#include <ap_axi_sdata.h>
#include <hls_stream.h>
using Beat = ap_axiu<8, 0, 0, 0>;
#define KERNEL(name, bits) namespace hars { namespace name { \\
  inline ap_uint<8> receive(ap_uint<8> x) { \\
    static ap_uint<bits> sum = 0; sum += x; return sum; } } }
KERNEL(first, 3)
KERNEL(second, 5)
namespace hars {
template <typename User, int Bits>
ap_uint<8> delay(ap_uint<8> x) {
  static ap_uint<Bits> held[2];
  const ap_uint<8> oldest = held[1];
  held[1] = held[0];
  held[0] = x;
  return oldest;
}
}
void top(hls::stream<Beat>& s_axis, hls::stream<Beat>& m_axis) {
#pragma HLS INTERFACE mode=axis port=s_axis
#pragma HLS INTERFACE mode=axis port=m_axis
#pragma HLS INTERFACE mode=ap_ctrl_none port=return
#pragma HLS PIPELINE II=1 style=flp
  Beat beat;
  if (!s_axis.read_nb(beat)) return;
  beat.data = hars::first::receive(beat.data) ^ hars::second::receive(beat.data) ^
              hars::delay<struct Narrow, 2>(beat.data) ^ hars::delay<struct Wide, 7>(beat.data);
  m_axis.write(beat);
}
"""


@pytest.fixture(scope="module")
def statics(tmp_path_factory):
    folder = tmp_path_factory.mktemp("statics")
    (folder / "top.cpp").write_text(SOURCE)
    lowered = lower([folder / "top.cpp"], [], "top", ["first::receive", "second::receive"])
    for name, text in lowered.files.items():
        (folder / name).write_text(text)
    return Statics(folder.glob("*.v"), "top")


def test_a_static_is_found_by_its_namespace(statics):
    first, second = (
        statics.require("first::receive::sum"),
        statics.require("receive::sum", "second"),
    )
    assert (first.high, second.high) == (2, 4)
    assert second.path.startswith("core.second_receive_block.sum")


def test_a_static_is_found_by_its_templates_argument(statics):
    assert [statics.require(f"delay<{user}>::held_1").high for user in ("Narrow", "Wide")] == [1, 6]
    assert len(statics.matching("delay<Wide>::held_*", "first")) == 2


def test_the_ports_and_the_stall_have_names_too(statics):
    assert statics.require("m_axis::slice_valid").name == "m_axis_slice_valid"
    assert statics.require(RUNNING).name.startswith("running")


@pytest.mark.parametrize(
    ("name", "cause"), [("receive::sum", "2 registers"), ("a::b", "no register")]
)
def test_a_name_must_fit_one_static(statics, name, cause):
    with pytest.raises(InputError, match=cause):
        statics.require(name)
