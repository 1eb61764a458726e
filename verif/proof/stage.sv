// The parts of the model that follows every frame. A count of frames is a row of ones.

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

// An entry is a frame's id, and a flag: whether the frame is the last of a DMA transfer.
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

// A decoder: frames wait in the order of their arrival, and each is decoded in a context.
module stage #(
    parameter ID_BITS = 1,
    parameter COUNT_BITS = 1,
    // These are fields of Limits, in limits.py.
    parameter CONTEXTS = 1,
    parameter ITERATIONS = 1,
    parameter WAITING = 1,
    parameter LOAD = 1,
    parameter FIRST_PASS = 1,
    parameter NEXT_PASS = 1,
    parameter LAST_PASS = 1
) (
    input clk,
    input reset,
    input flowing,

    input arrives,
    input [ID_BITS-1:0] arriving_id,
    input arriving_flag,
    input may_load,

    // From inside the core: the contexts that decode, their iterations, and their frames' limits.
    input [CONTEXTS-1:0] decoding,
    input [CONTEXTS*COUNT_BITS-1:0] counts,
    input [CONTEXTS*COUNT_BITS-1:0] own_limits,

    output [WAITING-1:0] waiting,
    output loads,
    output loaded_flag,
    output reg [CONTEXTS-1:0] was_decoding,
    output finishes,
    output reg [ID_BITS-1:0] finished_id,

    output sound,
    output late,
    output exhausts  // a frame finishes at its limit
);
  reg [CONTEXTS*ID_BITS-1:0] ids;
  wire [CONTEXTS-1:0] loaded = decoding & ~was_decoding, finished = was_decoding & ~decoding;
  wire [WAITING-1:0] flags;
  wire [ID_BITS-1:0] waiting_id;
  wire waiting_sound;

  frame_queue #(WAITING, ID_BITS) arrived (
      .clk,
      .reset,
      .push(arrives),
      .id(arriving_id),
      .flag(arriving_flag),
      .pop(loads),
      .held(waiting),
      .flags,
      .oldest(waiting_id),
      .sound(waiting_sound)
  );

  integer i;
  always @* begin
    finished_id = 0;
    for (i = 0; i < CONTEXTS; i = i + 1) if (finished[i]) finished_id = ids[i*ID_BITS+:ID_BITS];
  end
  always @(posedge clk) begin
    was_decoding <= reset ? 0 : decoding;
    for (i = 0; i < CONTEXTS; i = i + 1) if (loaded[i]) ids[i*ID_BITS+:ID_BITS] <= waiting_id;
  end

  wire [CONTEXTS:0] overdue;
  wire [CONTEXTS-1:0] exhausted;
  wire admitted = waiting[0] && !(&decoding) && may_load;
  deadline #(LOAD) load (clk, flowing && admitted && !loads, overdue[CONTEXTS]);

  // A count that climbs by ones, and in time, must reach the limit. Then the frame must finish.
  genvar c;
  for (c = 0; c < CONTEXTS; c = c + 1) begin : contexts
    wire [COUNT_BITS-1:0] count = counts[c*COUNT_BITS+:COUNT_BITS];
    wire [COUNT_BITS-1:0] own_limit = own_limits[c*COUNT_BITS+:COUNT_BITS];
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
    assign overdue[c] = slow || (loaded[c] && count != 0) || (steps && count != last_count + 1'b1);
    assign exhausted[c] = finished[c] && at_limit;
  end

  wire singly = (loaded & (loaded - 1'b1)) == 0 && (finished & (finished - 1'b1)) == 0;
  assign {loads, loaded_flag, finishes} = {|loaded, flags[0], |finished};
  assign {sound, late, exhausts} = {waiting_sound && singly, |overdue, |exhausted};
endmodule
