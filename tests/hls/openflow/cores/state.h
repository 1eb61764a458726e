// Registers and memories. Every function runs on every beat; `which` picks the one to show.
#define HALF_SLICES

struct Stage {
  bool valid;
  ap_int<6> value;
  ap_uint<80> wide;
};
enum Mode { kIdle, kBusy, kDone };

inline Word counters(Word x) {
  static ap_uint<5> count = 17;
#pragma HLS RESET variable=count
  static ap_int<9> total = -3;
  static ap_uint<12> flags = 0xa50;
  static Mode mode = kDone;
  static int never_written = 42;
  const Word before = (count, total, flags, ap_uint<2>(mode), ap_uint<8>(never_written));
  if (x[0] && x[1]) {
    count = 0;
  } else if (x[2]) {
    count++;
  }
  if (x[3]) total = x[4] ? ap_int<9>(-1) : ap_int<9>(total + ap_int<4>(x(8, 5)));
  if (x[9]) flags(3, 0) = x(13, 10);
  if (x[14]) flags(9, 2) = x[15] ? 0 : 0x3c;
  flags[10 + x[16]] = x[17];
  if (x[18]) mode = mode == kDone ? kIdle : Mode(mode + 1);
  return before;
}

template <int Length>
Word pipeline(Word x) {
  static Stage stages[Length];
#pragma HLS ARRAY_PARTITION variable=stages complete
#pragma HLS RESET variable=stages
  const Stage last = stages[Length - 1], picked = stages[x(90, 89) % Length];
  for (int i = Length - 1; i > 0; i--) {
    if (stages[i - 1].valid || x[100]) stages[i] = stages[i - 1];
  }
  stages[0] = {x[0], ap_int<6>(x(6, 1)), x(86, 7)};
  return (last.value, last.wide, picked.value, ap_uint<1>(picked.valid));
}

inline Word banks(Word x) {
  static ap_uint<100> words[2][3][6];
#pragma HLS ARRAY_PARTITION variable=words complete dim=1
#pragma HLS ARRAY_PARTITION variable=words complete dim=2
#pragma HLS BIND_STORAGE variable=words type=ram_s2p impl=lutram
  const ap_uint<100> old = words[x[0]][x(2, 1) % 3][x(5, 3) % 6];
  if (x[6]) words[x[7]][x(9, 8) % 3][x(12, 10) % 6] = x(119, 20);
  return (old(99, 70), old(9, 3));
}

inline Word write_first(Word x) {
  static ap_int<7> words[2][4] = {{1, -2, 3, -4}, {5}};
  if (x[0]) words[x[1]][x(3, 2)] = x(10, 4);
  return words[x[11]][x(13, 12)];
}

inline Word records(Word x) {
  static Stage rows[8];
  const ap_uint<3> at = x(2, 0);
  const Stage old = rows[at];
  if (x[3]) rows[at].value = old.value + 1;
  if (x[4]) rows[at].wide(20, 10) = x(30, 20);
  return (old.value, old.wide);
}

inline Word block_ram(Word x) {
  static ap_uint<20> words[64];
#pragma HLS BIND_STORAGE variable=words type=ram_s2p impl=bram
  static ap_uint<20> word;
  const Word before = word;
  if (x[0]) word = words[x(3, 1)];
  if (x[7]) words[x(10, 8)] = x(39, 20);
  return before;
}

static const int kCurve[16] = {9, -4, 300, 7, 0, 1, -77, 8, 21, 5, 5, 6, -1, 130, 2, 3};
struct Two {
  ap_int<10> a, b;
};
inline Two look_up(ap_uint<4> a, ap_uint<4> b) {
#pragma HLS INLINE off
#pragma HLS BIND_STORAGE variable=kCurve type=rom_2p impl=bram
  return {kCurve[a], kCurve[b]};
}
inline Word block_roms(Word x) {
  static Two held[2];
  const Word before = (held[0].a, held[0].b, held[1].a, held[1].b);
  held[0] = look_up(x(3, 0), x(7, 4));
  if (x[16]) held[1] = look_up(x(11, 8), x(15, 12));
  return before;
}

#define CASES 8
Word step(Word x, Which which) {
  const Word results[CASES] = {counters(x),    pipeline<3>(x), pipeline<4>(x), banks(x),
                               write_first(x), records(x),     block_ram(x),   block_roms(x)};
#pragma HLS ARRAY_PARTITION variable=results complete
  return results[which];
}
