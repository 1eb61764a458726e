// One of each thing that should map to a dedicated part of the FPGA.
#define NO_INPUT_SLICE

static const int kTable[8] = {100, 900, 37, 512, 7, 640, 333, 21};

Word step(Word x, Which) {
  static ap_int<24> chosen_sum, masked_sum, cleared;
  static ap_uint<12> in_luts[32], in_block[512], from_block, from_rom;
#pragma HLS BIND_STORAGE variable=in_luts type=ram_s2p impl=lutram
#pragma HLS BIND_STORAGE variable=in_block type=ram_s2p impl=bram
#pragma HLS BIND_STORAGE variable=kTable type=rom_1p impl=bram
  const ap_int<24> a = x(23, 0), b = x(47, 24), c = x(71, 48), d = x(95, 72);
  const ap_int<24> product = ap_int<12>(a) * ap_int<12>(b);
  const ap_uint<12> from_luts = in_luts[x(104, 100)];
  const Word before = (chosen_sum, masked_sum, cleared, product, from_luts, from_block, from_rom);

  chosen_sum = x[200] ? a - b : a + b;
  masked_sum = c + (d ^ ap_int<24>(x[201] ? -1 : 0)) + ap_uint<1>(x[202]);
  if (x[203]) cleared = x[204] ? ap_int<24>(0) : a;
  if (x[205]) in_luts[x(109, 105)] = b;
  if (x[206]) from_block = in_block[x(118, 110)];
  if (x[207]) in_block[x(128, 120)] = c;
  from_rom = kTable[x(132, 130)];
  return before;
}
