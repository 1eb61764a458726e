// Wraps the core with whatever must happen on every clock, so that Python wakes only for beats.
`timescale 1ns / 1ps

module harness #(
    parameter int IN_DATA = 8,
    parameter int IN_USER = 1,
    parameter int OUT_DATA = 8,
    parameter int OUT_USER = 1
) (
    input logic clk,
    input logic rst_n,

    input  logic [IN_DATA-1:0] s_tdata,
    input  logic [  IN_USER:0] s_tuser,  // bit 0 marks a frame's last beat
    input  logic               s_tlast,
    input  logic               s_tvalid,
    // The source's view: a clock that skips the edges on which its beat waits, and TREADY as it
    // stood before the edge.
    output logic               s_clk,
    output logic               s_tready,

    output logic [OUT_DATA-1:0] m_tdata,
    output logic [  OUT_USER:0] m_tuser,  // bit 0 is the core's TLAST
    output logic                m_tlast,
    output logic                m_tvalid,
    input  logic                m_tready,

    // Rises by one as a frame begins, and by another as it ends or a reset cuts it off.
    output int frame_edges,
    output logic in_frame,
    output int in_beats,
    output int in_bursts,
    output int stalls,
    output int longest_stall,
    // The first broken rule, as an index into RULES of bench.py.
    output int broken_rule
);
  localparam int OUT_BYTES = OUT_DATA / 8;
  logic ready;

  // Vitis alone knows how wide it makes TKEEP and TSTRB, so no width is written here.
  `CORE core (
      .ap_clk(clk),
      .ap_rst_n(rst_n),
      .s_axis_TDATA(s_tdata),
      .s_axis_TLAST(s_tlast),
      .s_axis_TVALID(s_tvalid),
      .s_axis_TREADY(ready),
`ifdef DMA
      .s_axis_TKEEP(s_tuser[IN_USER:1]),
      .s_axis_TSTRB(s_tuser[IN_USER:1]),
`else
      // The core must ignore these, so they carry noise.
      .s_axis_TKEEP(s_tdata),
      .s_axis_TSTRB(s_tdata & s_tdata >> 1),
      .s_axis_TUSER(s_tuser[IN_USER:1]),
      .m_axis_TUSER(m_tuser[OUT_USER:1]),
`endif
      .m_axis_TLAST(m_tuser[0]),
      .m_axis_TDATA(m_tdata),
      .m_axis_TKEEP(),
      .m_axis_TSTRB(),
      .m_axis_TVALID(m_tvalid),
      .m_axis_TREADY(m_tready)
  );

`ifdef DMA
  // Records have no TUSER, so the bench's carries the input's TKEEP, and marks an empty output beat.
  wire empty = {core.m_axis_TKEEP[OUT_BYTES-1:0], core.m_axis_TSTRB[OUT_BYTES-1:0]} == 0;
  assign m_tuser[OUT_USER:1] = empty;
`else
  wire empty = 0;
`endif
  // Results differ in length, so the sink gets each beat as a packet and the scoreboard joins them.
  assign m_tlast = 1;
  assign in_frame = frame_edges[0];

  wire all_bytes = &core.m_axis_TKEEP[OUT_BYTES-1:0] && &core.m_axis_TSTRB[OUT_BYTES-1:0];
  wire [OUT_DATA+OUT_USER:0] beat = {m_tuser, m_tdata};

  logic [OUT_DATA+OUT_USER:0] last_beat;
  logic source_moves, was_valid;
  int stall;

  // Everything else starts random.
  initial {frame_edges, in_beats, in_bursts, stalls, longest_stall, broken_rule} = '0;

  assign s_clk = clk && source_moves;

  always @(posedge clk) begin
    source_moves <= ready || !s_tvalid;
    s_tready <= ready;
    was_valid <= s_tvalid;
    last_beat <= beat;

    // A random power-up can fake an edge at time 0, before the bench drives anything.
    if (!rst_n || $time == 0) begin
      frame_edges <= frame_edges + int'(in_frame);
      stall <= 0;
    end else begin
      if (s_tvalid && !was_valid) in_bursts <= in_bursts + 1;
      if (s_tvalid && ready) begin
        frame_edges <= frame_edges + int'(!in_frame) + int'(s_tuser[0]);
        in_beats <= in_beats + 1;
      end

      stall <= m_tvalid && !m_tready ? stall + 1 : 0;
      if (stall != 0) stalls <= stalls + 1;
      if (stall > longest_stall) longest_stall <= stall;

      if (broken_rule == 0) begin
        if (stall != 0 && !m_tvalid) broken_rule <= 1;
        else if (stall != 0 && beat != last_beat) broken_rule <= 2;
        else if (m_tvalid && !all_bytes && !empty) broken_rule <= 3;
      end
    end
  end

`ifdef WAVES
  string waves;
  longint waves_from, clock = 0;

  initial begin
    void'($value$plusargs("waves=%s", waves));
    void'($value$plusargs("waves_from=%d", waves_from));
  end

  always @(posedge clk) begin
    if ($time != 0) clock <= clock + 1;
    if ($time != 0 && clock == waves_from) begin
      $dumpfile(waves);
      $dumpvars;
    end
  end
`endif
endmodule
