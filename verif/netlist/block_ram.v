// A RAMB18E1 or RAMB36E1 on one clock, without its output registers, as UG473 describes it.
// Yosys's library has only the timing of these two. Each input has port A below port B.
// Data stand as {8 parity bits, 64 data bits}, of which a narrow port uses the lowest of each.
module block_ram #(
    parameter BITS = 16384,
    parameter [BITS-1:0] INIT = 0,
    parameter [BITS/8-1:0] INITP = 0,
    parameter [2*8-1:0] READ_WIDTH = 0,  // 0 for none, or 1, 2, 4, 9, 18, 36 or 72
    parameter [2*8-1:0] WRITE_WIDTH = 0,
    parameter [2*2-1:0] WRITE_MODE = 0,
    parameter [2*72-1:0] DO_INIT = 0,
    parameter [2*72-1:0] SRVAL = 0
) (
    input CLK,
    input [1:0] EN,
    input [1:0] RST,
    input [1:0][$clog2(BITS)-1:0] ADDR,
    input [1:0][7:0] WE,
    input [1:0][71:0] DI,
    output [1:0][71:0] DO
);
  localparam READ_FIRST = 0, WRITE_FIRST = 1, NO_CHANGE = 2;

  reg [7:0] data[0:BITS/8-1];
  reg parity[0:BITS/8-1];
  initial
    for (int at = 0; at < BITS / 8; at++) {parity[at], data[at]} = {INITP[at], INIT[8*at+:8]};

  // The bits of a byte that a port of this width reaches. It ignores the low bits of its address.
  function automatic [8:0] reached(int width, int address, int at);
    int bytes = width / 9;
    if (bytes == 0) return at == address / 8 ? (1 << width) - 1 << (address & 7 & -width) : 0;
    return at / bytes == address / 8 / bytes ? 9'h1ff : 0;
  endfunction

  // The bits of a byte that a port writes in this clock, and what it writes there.
  function automatic [8:0] written(int port, int at);
    int width = WRITE_WIDTH[8*port+:8], lane = width < 9 ? 0 : at % (width / 9);
    return width != 0 && EN[port] && WE[port][lane] ? reached(width, ADDR[port], at) : 0;
  endfunction
  function automatic [8:0] incoming(int port, int at);
    int width = WRITE_WIDTH[8*port+:8], lane = width < 9 ? 0 : at % (width / 9);
    if (width < 9) return DI[port][7:0] << (ADDR[port] & 7 & -width);
    return {DI[port][64+lane], DI[port][8*lane+:8]};
  endfunction

  // A byte after this clock. Where the ports write unlike values it is undefined, and here 0.
  function automatic [8:0] updated(int at);
    reg [8:0] a = written(0, at), b = written(1, at);
    reg [8:0] kept = {parity[at], data[at]} & ~(a | b);
    return kept | (a | b) & (incoming(0, at) | ~a) & (incoming(1, at) | ~b);
  endfunction

  for (genvar port = 0; port < 2; port++) begin : ports
    localparam int READ = READ_WIDTH[8*port+:8], WRITE = WRITE_WIDTH[8*port+:8];
    localparam int READ_BYTES = READ < 9 ? 1 : READ / 9, WRITE_BYTES = WRITE < 9 ? 1 : WRITE / 9;
    localparam MODE = WRITE_MODE[2*port+:2], OTHER_MODE = WRITE_MODE[2*(1-port)+:2];
    wire writing = WRITE != 0 && WE[port][WRITE_BYTES-1:0] != 0;

    reg [71:0] latched = DO_INIT[72*port+:72];
    assign DO[port] = latched;

    always @(posedge CLK)
      if (READ != 0 && EN[port]) begin
        if (RST[port]) latched <= SRVAL[72*port+:72];
        else if (!(writing && MODE == NO_CHANGE))
          for (int lane = 0; lane < READ_BYTES; lane++) begin
            automatic int at = ADDR[port] / 8 / READ_BYTES * READ_BYTES + lane;
            automatic reg [8:0] seen = {parity[at], data[at]};
            if (writing && MODE == WRITE_FIRST) seen = updated(at);
            // What the other port writes is undefined unless it reads first: make that show.
            if (OTHER_MODE != READ_FIRST) seen ^= written(1 - port, at);
            if (READ < 9) seen = seen[7:0] >> (ADDR[port] & 7 & -READ) & (1 << READ) - 1;
            {latched[64+lane], latched[8*lane+:8]} <= seen;
          end
      end

    always @(posedge CLK)
      if (EN[port] && writing)
        for (int lane = 0; lane < WRITE_BYTES; lane++) begin
          automatic int at = ADDR[port] / 8 / WRITE_BYTES * WRITE_BYTES + lane;
          {parity[at], data[at]} <= updated(at);
        end
  end
endmodule
