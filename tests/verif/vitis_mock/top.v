// Stands in for Verilog from Vitis: the open flow's core, as CORE, behind register slices, with a
// `#0` initial and a ROM in a .dat file. Word 0 of the ROM picks a fault for the bench to find.
`timescale 1 ns / 1 ps

module TOP (
    input ap_clk,
    input ap_rst_n,
    input [IN_DATA-1:0] s_axis_TDATA,
    input s_axis_TVALID,
    output s_axis_TREADY,
    input [IN_DATA/8-1:0] s_axis_TKEEP,
    input [IN_DATA/8-1:0] s_axis_TSTRB,
    input [IN_USER-1:0] s_axis_TUSER,
    input [0:0] s_axis_TLAST,
    output [OUT_DATA-1:0] m_axis_TDATA,
    output m_axis_TVALID,
    input m_axis_TREADY,
    output [OUT_DATA/8-1:0] m_axis_TKEEP,
    output [OUT_DATA/8-1:0] m_axis_TSTRB,
    output [OUT_USER-1:0] m_axis_TUSER,
    output [0:0] m_axis_TLAST
);
  reg [7:0] rom[0:0];
  reg [7:0] power_up;
  initial $readmemh("./TOP_fault_ROM_AUTO_1R.dat", rom);
  // $readmemh("./only_a_comment.dat", rom);
  initial #0 power_up = 8'h5a;
  wire [7:0] fault = rom[0];

  wire [IN_DATA-1:0] in_data;
  wire [IN_USER-1:0] in_user;
  wire [OUT_DATA-1:0] out_data, data;
  wire [OUT_USER-1:0] out_user, user;
  wire in_last, in_valid, in_ready, out_last, out_valid, out_ready, last, valid;

  regslice_both #(IN_DATA + IN_USER + 1) in_slice (
      ap_clk, !ap_rst_n,
      {s_axis_TLAST, s_axis_TUSER, s_axis_TDATA}, s_axis_TVALID, s_axis_TREADY,
      {in_last, in_user, in_data}, in_valid, in_ready
  );

  CORE core (
      .ap_clk(ap_clk), .ap_rst_n(ap_rst_n),
      .s_axis_TDATA(in_data), .s_axis_TKEEP(s_axis_TKEEP), .s_axis_TSTRB(s_axis_TSTRB),
      .s_axis_TUSER(in_user), .s_axis_TLAST(in_last),
      .s_axis_TVALID(in_valid), .s_axis_TREADY(in_ready),
      .m_axis_TDATA(out_data), .m_axis_TKEEP(), .m_axis_TSTRB(),
      .m_axis_TUSER(out_user), .m_axis_TLAST(out_last),
      .m_axis_TVALID(out_valid), .m_axis_TREADY(out_ready)
  );

  regslice_both #(OUT_DATA + OUT_USER + 1) out_slice (
      ap_clk, !ap_rst_n && fault != 9,
      {out_last, out_user, out_data}, out_valid, out_ready,
      {last, user, data}, valid, m_axis_TREADY && (m_axis_TVALID || fault != 1)
  );

  reg was_stalled;
  always @(posedge ap_clk) was_stalled <= ap_rst_n && m_axis_TVALID && !m_axis_TREADY;

  assign m_axis_TVALID = valid && power_up == 8'h5a && !(fault == 1 && was_stalled) && fault != 7
      && !(fault == 8 && !m_axis_TREADY);
  assign m_axis_TDATA = data ^ (fault == 2 && !m_axis_TREADY) ^ ((fault == 5) << (OUT_DATA - 1));
  assign m_axis_TLAST = last && fault != 3;
  assign m_axis_TKEEP = fault == 4 ? 0 : ~0;
  assign m_axis_TSTRB = ~0;
  assign m_axis_TUSER = fault == 6 && last ? 0 : user;
endmodule
