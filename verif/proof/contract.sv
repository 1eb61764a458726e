// What a core promises at its ports. A frame arrives, passes the core's stages (stage.sv), and
// leaves in the order of its completion. Where frames have a mode, it counts as part of the id.
//
// Nothing is assumed of the neighbours. From the first edge of a reset on, each `holds_` must stay
// high, and each `shows_` must rise in some run.
module contract #(
    parameter DMA = 0,
    parameter BEAT_BITS = 1,
    parameter PAYLOAD_BITS = 1,
    parameter ID_BITS = 1,
    parameter PLACES = 1,
    // These are fields of Limits, in limits.py.
    parameter WAITING = 1,
    parameter LEAVING = 1,
    parameter CAPACITY = 1,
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

    // The frames at the two ports, and their lengths. Only TLAST ends a frame of length 0.
    output [ID_BITS-1:0] arriving_id,
    output [ID_BITS-1:0] leaving_id,
    input [BEAT_BITS-1:0] in_beats,
    input [BEAT_BITS-1:0] out_beats,

    // To and from the stages.
    output flowing,
    output arrives,
    output open,
    input [WAITING-1:0] waiting,
    input loads,
    input loads_last,  // ... frame of a DMA transfer
    input [PLACES-1:0] in_work,  // a bit for each frame that is loaded, and not complete
    input completes,
    input [ID_BITS-1:0] completed_id,
    input stages_sound,
    input stages_late,
    input exhausts,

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
  reg [BEAT_BITS-1:0] in_beat, out_beat;
  reg [ID_BITS-1:0] first_id;
  reg [PAYLOAD_BITS:0] last_payload;
  reg was_reset, was_stalled, stalled_before;

  assign starts_frame = in_beat == 0;
  assign arriving_id  = starts_frame ? s_id : first_id;
  wire taken = s_valid && s_ready;
  assign arrives = taken && (s_last || in_beat + 1 == in_beats);
  wire final_beat = out_beat + 1 == out_beats;
  wire leaves = m_valid && m_ready && final_beat;
  wire stalled = m_valid && !m_ready;
  // A stall reaches the core a clock later, and shows in its registers after another.
  assign flowing = !reset && !stalled && !was_stalled && !stalled_before;

  always @(posedge clk) begin
    if (reset || arrives) in_beat <= 0;
    else if (taken) in_beat <= in_beats == 0 ? 1 : in_beat + 1;
    out_beat <= reset || leaves ? 0 : out_beat + (m_valid && m_ready);
    first_id <= arriving_id;
    last_payload <= {m_last, m_payload};
    {was_reset, was_stalled, stalled_before} <= {reset, stalled && !reset, was_stalled};
  end

  // ---- The frames ----
  reg closing;  // the last frame of a DMA transfer has been loaded, and not all are complete
  wire [LEAVING-1:0] leaving, ends_answer;
  wire leaving_sound, send_late;
  wire closes = closing && completes && (in_work & (in_work - 1'b1)) == 0;
  always @(posedge clk) closing <= !reset && (loads ? loads_last : closing && !closes);
  assign open = !closing && ends_answer == 0;

  reg [CAPACITY:0] frames;  // in less out
  integer i;
  always @* begin
    frames = waiting;
    for (i = 0; i < PLACES; i = i + 1) if (in_work[i]) frames = frames << 1 | 1'b1;
    for (i = 0; i < LEAVING; i = i + 1) if (leaving[i]) frames = frames << 1 | 1'b1;
    if (in_beat != 0) frames = frames << 1 | 1'b1;
  end

  frame_queue #(LEAVING, ID_BITS) completed (
      .clk,
      .reset,
      .push(completes),
      .id(completed_id),
      .flag(closes),
      .pop(leaves),
      .held(leaving),
      .flags(ends_answer),
      .oldest(leaving_id),
      .sound(leaving_sound)
  );
  deadline #(SEND) send (clk, flowing && leaving[0] && !leaves, send_late);

  // ---- The properties ----
  wire held_still = m_valid && last_payload == {m_last, m_payload};
  wire unbroken = stages_sound && leaving_sound;

  assign holds_stream = (!m_valid || m_all_bytes && !was_reset) && (!was_stalled || held_still);
  assign holds_tlast = (!m_valid || m_last == (final_beat && (!DMA || ends_answer[0])))
      && !(closing && loads);
  assign holds_count = unbroken && !frames[CAPACITY] && (!m_valid || leaving[0]);
  assign holds_id = !m_valid || (DMA && out_beat != 0) || m_id == leaving_id;
  assign holds_latency = !stages_late && !send_late;

  assign shows_stream = was_stalled && m_ready;
  assign shows_tlast = leaves && m_last;
  assign shows_count = frames[2];
  assign shows_id = leaves && frames[1] && leaving_id != 0;
  assign shows_latency = exhausts;
endmodule
