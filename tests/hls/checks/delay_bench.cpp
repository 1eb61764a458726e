#include <cstdio>

#include "toy.h"

int main() {
  const int beats = 200;
  hls::stream<Beat> input, output;
  for (int n = 0; n < beats; n++) {
    Beat beat;
    beat.data = 7 * n + 1;
    beat.keep = beat.strb = beat.user = beat.last = 0;
    input.write(beat);
  }
  for (int call = 0; call < 2 * beats; call++) toy(input, output);
  for (int n = 0; n < beats; n++) {
    if (output.empty() || output.read().data != (n < 5 ? 0 : 7 * (n - 5) + 1)) {
      std::printf("beat %d is wrong\n", n);
      return 1;
    }
  }
  return !output.empty();
}
