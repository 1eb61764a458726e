// Gives the same beats to the C++ and to its Verilog, and compares what comes back.
#include <cstdio>
#include <random>
#include <set>

#define toy reference
#include "toy.cpp"
#undef toy

void toy(hls::stream<Beat>& s_axis, hls::stream<Beat>& m_axis);

int main() {
  std::mt19937 random(1);
  hls::stream<Beat> to_cpp, from_cpp, to_verilog, from_verilog;
  const int beats = 2000 + 40 * CASES;
  for (int n = 0; n < beats; n++) {
    Beat beat;
    for (int i = 0; i < 512; i += 16) {
      // Runs of zeros and ones reach the corners that even noise misses.
      const unsigned kind = random() % (n % 3 ? 8 : 2);
      beat.data(i + 15, i) = kind == 0 ? 0 : kind == 1 ? 0xffff : random() & 0xffff;
    }
    beat.keep = beat.strb = random();
    beat.last = random() & 1;
    beat.user = random() % CASES;
    to_cpp.write(beat);
    to_verilog.write(beat);
    reference(to_cpp, from_cpp);
  }
  for (int n = 0; n < beats + 10; n++) toy(to_verilog, from_verilog);
  if (int(from_verilog.size()) != beats) {
    std::printf("%d beats came back, of %d\n", int(from_verilog.size()), beats);
    return 1;
  }
  std::set<int> wrong;
  for (int n = 0; n < beats; n++) {
    const Beat a = from_cpp.read(), b = from_verilog.read();
    if (a.data != b.data || a.user != b.user || a.last != b.last || a.keep != b.keep) {
      wrong.insert(a.user);
    }
  }
  std::printf("wrong:");
  for (const int which : wrong) std::printf(" %d", which);
  std::printf("\n");
  return !wrong.empty();
}
