// Small functions without state: one for each construct of the subset.
namespace demo {

enum Colour { kRed, kGreen, kBlue };
struct Pair {
  ap_int<7> a;
  bool flag;
  ap_uint<130> wide;
  ap_uint<3> small[3];
};

inline Pair unpack(const Word& x) {
  return {ap_int<7>(x(6, 0)), x[7], x(137, 8), {x(140, 138), x(143, 141), x(146, 144)}};
}
inline Word pack(Pair p) {
  return (p.a, ap_uint<1>(p.flag), p.wide, p.small[0], p.small[2]);
}

template <int N>
int ones(const Word& x) {
  return x[N - 1] + ones<N - 1>(x);
}
template <>
int ones<0>(const Word&) {
  return 0;
}

inline int first_pair(Word x) {
  for (int i = 0; i < 40; i++) {
#pragma HLS UNROLL
    if (x[i] && !x[i + 50]) return i;
    if (x[i + 100] && x[i + 150] && x[i + 200]) break;
  }
  return -1;
}

inline Word nested_loops(Word x) {
  unsigned total = 0;
  int i = 0;
outer:
  while (i < 4) {
    int k = 0;
    do {
      if (x[4 * i + k]) continue;
      if (x[20 + i] || x[30 + k]) {
        total += 3 * i + k;
      } else {
        total ^= 64 >> k;
        if (x[40]) break;
      }
    } while (++k <= i);
    i++;
  }
  return total;
}

inline Word switches(Word x) {
  int value = x(15, 8);
  switch (x(2, 0).to_int()) {
    case kRed:
      value -= 7;  // falls through
    case kGreen:
      value *= -3;
      break;
    case 5:
    case 6:
      return 99;
    default:
      value = value / 5 + value % 7;
  }
  return value;
}

inline Word indexed(Word x) {
  ap_int<9> grid[3][4];
#pragma HLS ARRAY_PARTITION variable=grid complete dim=0
  for (int i = 0; i < 12; i++) grid[i / 4][i % 4] = x(9 * i + 8, 9 * i);
  const ap_uint<2> row = x(201, 200) % 3, column = x(203, 202);
  grid[x[204] ? 2 : 1][column] += 5;
  return grid[row][x(206, 205).to_uint()];
}

inline Word fields(Word x) {
  const ap_uint<4> i = x(503, 500);
  Word y = 0;
  y(9, 0) = x(10 * i + 9, 10 * i);
  y(17, 10) = x.range(8 * (i + 1) - 1, 8 * i);
  y(350, 343) = x[1] ? x(15, 8) : x(27, 20);
  y[18] = x[x(8, 0).to_int()];
  y[32 + i] = x[3];
  y(4 * i + 67, 4 * i + 64) = x(7, 4);
  for (int k = 0; k < 100; k++) y[200 + k] = x[99 - k];
  if (x[0]) y(260, 250) = ~x(10, 0);
  y(330, 320) = (x(3, 0), x[9], ap_int<6>(x(25, 20)));
  return y;
}

inline Word references(Word x) {
  Pair p = unpack(x), q = unpack(x >> 200);
  Pair& chosen = x[400] ? p : q;
  chosen.a -= 9;
  chosen.small[x[401] ? 0 : 2]++;
  return pack(p) << 200 | pack(x[402] ? q : p);
}

inline ap_int<12> lane(ap_int<10> a, const ap_uint<6> terms[3], Pair& p) {
#pragma HLS INLINE off
  static const int8_t bias[8] = {-5, 0, 3, 100, -128, 7, 1, 2};
  if (a < 0) p.a = terms[0];
  p.wide <<= 1;
  return a + terms[1] - terms[2] + bias[a & 7];
}
inline void add_twice(ap_uint<8>& total, const ap_uint<8>& term) {
#pragma HLS INLINE off
  total += term;
  total += term;
}
inline Word shared(Word x) {
  Word y = 0;
  Pair p = unpack(x);
  for (int i = 0; i < 3; i++) {
    const Word own = x >> (30 * i);
    const ap_uint<6> terms[3] = {own(5, 0), own(11, 6), own(17, 12)};
    y(12 * i + 11, 12 * i) = lane(own(29, 20), terms, p);
  }
  ap_uint<8> a = x(7, 0), b = x(15, 8);
  add_twice(a, b);
  add_twice(b, b);
  y(55, 40) = (a, b);
  return y | pack(p) << 100;
}

inline Word adders(Word x) {
  const ap_int<10> a = x(9, 0), b = x(19, 10), c = x(29, 20), d = x(39, 30);
  const ap_uint<7> u = x(46, 40);
  Word y = 0;
  y(11, 0) = x[50] ? a - b : a + b;
  ap_int<8> narrow = c + d;
  if (x[51]) narrow = c - d;
  y(19, 12) = narrow;
  y(31, 20) = a + (u ^ ap_int<8>(x[52] ? -1 : 0)) + ap_uint<1>(x[53]);
  y(43, 32) = d < 0 ? ap_int<11>(-d) : ap_int<11>(d);
  y(55, 44) = x[54] ? ap_int<12>(b + u) : ap_int<12>(b);
  y(67, 56) = c + (x[55] ? ap_int<11>(-a) : ap_int<11>(a));
  return y;
}

inline Word products(Word x) {
  const ap_int<9> a = x(8, 0), b = x(17, 9);
  const ap_uint<8> u = x(27, 20);
  ap_int<18> in_fabric = a * b;
#pragma HLS BIND_OP variable=in_fabric op=mul impl=fabric
  ap_int<17> in_dsp = a * u;
#pragma HLS BIND_OP variable=in_dsp op=mul impl=dsp
  return (in_fabric, in_dsp, ap_int<20>(b * -7), ap_uint<20>(u * 1365), ap_int<20>(a * 30));
}

inline Word tables(Word x) {
  static const ap_uint<70> wide[4] = {ap_uint<70>("0x3f0123456789abcdef", 16), 5, -1, 0};
  static const uint16_t grid[3][5] = {{1, 2, 3, 4, 500}, {6, 7}, {9, 8, 7, 6, 40000}};
  static const struct {
    int low;
    bool high;
  } rows[4] = {{-3, true}, {4, false}, {0, true}, {77, false}};
  const int i = x(1, 0), k = x(7, 2) % 5;
  return (wide[i], ap_uint<16>(grid[i % 3][k]), ap_uint<16>(grid[2][k]), ap_int<9>(rows[i].low),
          ap_uint<1>(rows[i].high), wide[0]);
}

inline Word natives(Word x) {
  const int8_t small = x(7, 0);
  const uint16_t medium = x(23, 8);
  const long long large = x(87, 24);
  const unsigned amount = x(92, 88);
  uint8_t wrapped = 200;
  wrapped += medium;
  return (ap_int<32>(small * medium >> 3), ap_int<64>(large >> amount), ap_uint<8>(wrapped),
          ap_uint<32>(unsigned(small) << amount), ap_uint<1>(unsigned(small) < medium),
          ap_uint<1>(wrapped == 200), ap_int<32>(small / 4), ap_int<32>(small % 4));
}

inline Word parities(Word x) {
  Word y = 0;
  uint64_t taps = 0x9e3779b97f4a7c15;
  for (int i = 0; i < 30; i++) {
    y[i] = ap_uint<40>(x & taps).xor_reduce();
    taps = taps * 6364136223846793005 + 1;
  }
  y[30] = ap_uint<300>(x).xor_reduce();
  y[31] = ap_uint<30>(y).xor_reduce();
  return y;
}

inline Word lone_element(Word x) {
  const ap_uint<9> only[1] = {x(8, 0)};
  const ap_uint<1> index = x(10, 9) == 1 && x[10];
  return only[index];
}

}  // namespace demo

#define CASES 14
Word step(Word x, Which which) {
  using namespace demo;
  const Word results[CASES] = {pack(unpack(x)), ones<20>(x),    first_pair(x),
                               nested_loops(x), switches(x),    indexed(x),
                               fields(x),       references(x),  shared(x),
                               adders(x),       products(x),    tables(x) ^ natives(x),
                               parities(x),     lone_element(x)};
#pragma HLS ARRAY_PARTITION variable=results complete
  return results[which];
}
