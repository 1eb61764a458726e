#include <fstream>
#include <iostream>

#include "toy.h"

int main(int argc, char** argv) {
  std::ifstream vectors(argc > 1 ? argv[1] : "vectors.txt");
  hls::stream<Beat> in, out;
  unsigned sample, sum, beats = 0, mismatches = 0;
  while (vectors >> sample >> sum) {
    Beat beat;
    beat.data = sample;
    in.write(beat);
    toy(in, out);
    ++beats;
    mismatches += out.read().data != sum;
  }
  std::cout << beats << " beats, " << mismatches << " mismatches\n";
  return mismatches != 0;
}
