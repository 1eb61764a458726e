// Sends the beats on standard input through a core, and writes those that leave to standard output.
// A beat is TDATA, eight bytes of TUSER, and a byte of TLAST. The arguments are the bytes of the
// two TDATAs, and the number of results to wait for.
#include <cstdio>
#include <cstdlib>

#include "Vtop.h"

constexpr long kPatience = 1000000;

int main(int, char** argv) {
  const int in_bytes = std::atoi(argv[1]), out_bytes = std::atoi(argv[2]);
  Verilated::threadContextp()->threads(1);
  Vtop core;
  const auto set_clock = [&](bool high) {
    core.ap_clk = high;
    core.eval();
  };
  core.ap_rst_n = core.s_axis_TVALID = 0;
  core.m_axis_TREADY = 1;
  set_clock(false);
  set_clock(true);
  core.ap_rst_n = 1;

  for (long left = std::atol(argv[3]), waited = 0; left > 0; waited++) {
    if (waited > kPatience) return 1;
    uint64_t user = 0;
    if (!core.s_axis_TVALID && std::fread(&core.s_axis_TDATA, in_bytes, 1, stdin) &&
        std::fread(&user, 8, 1, stdin)) {
      core.s_axis_TUSER = user;
      core.s_axis_TLAST = std::getchar();
      core.s_axis_TVALID = 1;
    }
    set_clock(false);
    if (core.m_axis_TVALID) {
      user = core.m_axis_TUSER;
      std::fwrite(&core.m_axis_TDATA, out_bytes, 1, stdout);
      std::fwrite(&user, 8, 1, stdout);
      std::putchar(core.m_axis_TLAST);
      left -= core.m_axis_TLAST;
      waited = 0;
    }
    const bool taken = core.s_axis_TREADY;
    set_clock(true);
    if (taken) core.s_axis_TVALID = 0;
  }
}
