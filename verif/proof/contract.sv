// What a core promises, as a model that follows every frame. A frame waits in the order of its
// arrival, is decoded in a context, and leaves in the order of its completion.
//
// Nothing is assumed of the neighbours. From the first edge of a reset on, each `holds_` must stay
// high, and each `shows_` must rise in some run. A count of frames is a row of ones.

// `late` rises when `waits` has been high for more than CLOCKS clocks in a row.
module deadline #(
    parameter CLOCKS = 1
) (
    input  clk,
    input  waits,
    output late
);
  reg [$clog2(CLOCKS+1):0] waited;
  always @(posedge clk) waited <= waits ? waited + 1'b1 : 0;
  assign late = waits && waited >= CLOCKS;
endmodule

// An entry is a frame's id, and whether the frame is the last of a DMA transfer.
module frame_queue #(
    parameter DEPTH   = 1,
    parameter ID_BITS = 1
) (
    input clk,
    input reset,
    input push,
    input [ID_BITS-1:0] id,
    input flag,
    input pop,
    output reg [DEPTH-1:0] held,
    output reg [DEPTH-1:0] flags,
    output [ID_BITS-1:0] oldest,
    output sound
);
  reg  [DEPTH*ID_BITS-1:0] ids;
  wire [DEPTH*ID_BITS-1:0] moved = pop ? ids >> ID_BITS : ids;
  wire [DEPTH-1:0] staying = held >> pop, slot = push ? ~staying & {staying, 1'b1} : 0;
  assign oldest = ids[ID_BITS-1:0];
  assign sound  = !(pop && !held[0]) && !(push && staying[DEPTH-1]);

  integer i;
  always @(posedge clk) begin
    held  <= reset ? 0 : staying | slot;
    flags <= reset ? 0 : flags >> pop | (flag ? slot : 0);
    for (i = 0; i < DEPTH; i = i + 1)
      ids[i*ID_BITS+:ID_BITS] <= staying[i] ? moved[i*ID_BITS+:ID_BITS] : id;
  end
endmodule

module contract #(
    parameter DMA = 0,
    parameter IN_BEATS = 1,
    parameter OUT_BEATS = 1,
    parameter PAYLOAD_BITS = 1,
    parameter ID_BITS = 1,
    parameter CONTEXTS = 1,
    parameter COUNT_BITS = 1,
    // These are the fields of Limits, in limits.py.
    parameter ITERATIONS = 1,
    parameter WAITING = 1,
    parameter LEAVING = 1,
    parameter CAPACITY = 1,
    parameter LOAD = 1,
    parameter FIRST_PASS = 1,
    parameter NEXT_PASS = 1,
    parameter LAST_PASS = 1,
    parameter SEND = 1
) (
    input clk,
    input reset,

    input s_valid,
    input s_ready,
    input s_last,
    input [ID_BITS-1:0] s_id,
    output starts_frame,

    input m_valid,
    input m_ready,
    input m_last,
    input [ID_BITS-1:0] m_id,
    input [PAYLOAD_BITS-1:0] m_payload,
    input m_all_bytes,

    // From inside the core: the contexts that decode, and the iterations that each has done.
    input [CONTEXTS-1:0] decoding,
    input [CONTEXTS*COUNT_BITS-1:0] counts,
    input [COUNT_BITS-1:0] own_limit,  // of the decoding frame; ITERATIONS if frames bring none

    output holds_stream,
    output holds_tlast,
    output holds_count,
    output holds_id,
    output holds_latency,

    output shows_stream,
    output shows_tlast,
    output shows_count,
    output shows_id,
    output shows_latency
);
  // ---- The ports ----
  reg [$clog2(IN_BEATS+1)-1:0] in_beat;
  reg [$clog2(OUT_BEATS+1)-1:0] out_beat;
  reg [ID_BITS-1:0] first_id;
  reg [PAYLOAD_BITS:0] last_payload;
  reg was_reset, was_stalled, stalled_before;

  assign starts_frame = in_beat == 0;
  wire taken = s_valid && s_ready;
  wire arrives = taken && (s_last || in_beat == IN_BEATS - 1);
  wire final_beat = out_beat == OUT_BEATS - 1;
  wire leaves = m_valid && m_ready && final_beat;
  wire stalled = m_valid && !m_ready;
  // A stall reaches the core a clock later, and shows in its registers after another.
  wire flowing = !reset && !stalled && !was_stalled && !stalled_before;

  always @(posedge clk) begin
    in_beat <= reset || arrives ? 0 : in_beat + taken;
    out_beat <= reset || leaves ? 0 : out_beat + (m_valid && m_ready);
    if (in_beat == 0) first_id <= s_id;
    last_payload <= {m_last, m_payload};
    {was_reset, was_stalled, stalled_before} <= {reset, stalled && !reset, was_stalled};
  end

  // ---- The frames ----
  reg [CONTEXTS-1:0] was_decoding;
  reg [CONTEXTS*ID_BITS-1:0] ids;
  reg closing;  // the last frame of a DMA transfer has been loaded, and not all have finished

  wire [CONTEXTS-1:0] loaded = decoding & ~was_decoding, finished = was_decoding & ~decoding;
  wire [WAITING-1:0] waiting, ends_transfer;
  wire [LEAVING-1:0] leaving, ends_answer;
  wire [ID_BITS-1:0] waiting_id, leaving_id;
  wire waiting_sound, leaving_sound;
  wire closes = closing && decoding == 0;
  wire still_closing = |loaded ? ends_transfer[0] : closing && !closes;

  reg [ID_BITS-1:0] finished_id;
  reg [CAPACITY:0] frames;  // in less out
  integer i;
  always @* begin
    finished_id = 0;
    frames = waiting;
    for (i = 0; i < CONTEXTS; i = i + 1) begin
      if (finished[i]) finished_id = ids[i*ID_BITS+:ID_BITS];
      if (was_decoding[i]) frames = frames << 1 | 1'b1;
    end
    for (i = 0; i < LEAVING; i = i + 1) if (leaving[i]) frames = frames << 1 | 1'b1;
    if (in_beat != 0) frames = frames << 1 | 1'b1;
  end

  frame_queue #(WAITING, ID_BITS) arrived (
      .clk,
      .reset,
      .push(arrives),
      .id(in_beat == 0 ? s_id : first_id),
      .flag(DMA && s_last),
      .pop(|loaded),
      .held(waiting),
      .flags(ends_transfer),
      .oldest(waiting_id),
      .sound(waiting_sound)
  );
  frame_queue #(LEAVING, ID_BITS) completed (
      .clk,
      .reset,
      .push(|finished),
      .id(finished_id),
      .flag(closes),
      .pop(leaves),
      .held(leaving),
      .flags(ends_answer),
      .oldest(leaving_id),
      .sound(leaving_sound)
  );

  always @(posedge clk) begin
    was_decoding <= reset ? 0 : decoding;
    closing <= still_closing && !reset;
    for (i = 0; i < CONTEXTS; i = i + 1) if (loaded[i]) ids[i*ID_BITS+:ID_BITS] <= waiting_id;
  end

  // ---- The clocks ----
  wire [CONTEXTS+1:0] late;
  wire [CONTEXTS-1:0] exhausted;
  wire admitted = waiting[0] && !(&decoding) && !closing && ends_answer == 0;
  deadline #(LOAD) load (clk, flowing && admitted && !loaded, late[CONTEXTS]);
  deadline #(SEND) send (clk, flowing && leaving[0] && !leaves, late[CONTEXTS+1]);

  // A count that climbs by ones, and in time, must reach the limit. Then the frame must finish.
  genvar c;
  for (c = 0; c < CONTEXTS; c = c + 1) begin : contexts
    wire [COUNT_BITS-1:0] count = counts[c*COUNT_BITS+:COUNT_BITS];
    reg [COUNT_BITS-1:0] last_count;
    reg begun, at_limit;
    wire busy = !reset && decoding[c] && was_decoding[c];
    wire steps = busy && !at_limit && count != last_count;
    always @(posedge clk) begin
      last_count <= count;
      begun <= busy && (begun || steps);
      at_limit <= busy && (at_limit || count == ITERATIONS || count == own_limit);
    end

    wire waits = flowing && busy && !steps;
    wire [2:0] slow;
    deadline #(FIRST_PASS) first (clk, waits && !begun && !at_limit, slow[0]);
    deadline #(NEXT_PASS) next (clk, waits && begun && !at_limit, slow[1]);
    deadline #(LAST_PASS) last (clk, waits && at_limit, slow[2]);
    assign late[c] = slow || (loaded[c] && count != 0) || (steps && count != last_count + 1'b1);
    assign exhausted[c] = finished[c] && at_limit;
  end

  // ---- The properties ----
  wire held_still = m_valid && last_payload == {m_last, m_payload};
  wire singly = (loaded & (loaded - 1'b1)) == 0 && (finished & (finished - 1'b1)) == 0;
  wire unbroken = waiting_sound && leaving_sound && singly;

  assign holds_stream = (!m_valid || m_all_bytes && !was_reset) && (!was_stalled || held_still);
  assign holds_tlast = (!m_valid || m_last == (final_beat && (!DMA || ends_answer[0])))
      && !(closing && loaded);
  assign holds_count = unbroken && !frames[CAPACITY] && (!m_valid || leaving[0]);
  assign holds_id = !m_valid || (DMA && out_beat != 0) || m_id == leaving_id;
  assign holds_latency = late == 0;

  assign shows_stream = was_stalled && m_ready;
  assign shows_tlast = leaves && m_last;
  assign shows_count = frames[2];
  assign shows_id = leaves && frames[1] && leaving_id != 0;
  assign shows_latency = |exhausted;
endmodule
