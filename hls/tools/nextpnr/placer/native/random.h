// SplitMix64: the standard library's distributions differ from one compiler to the next.
#ifndef PLACER_RANDOM_H
#define PLACER_RANDOM_H

#include <cstdint>

class Random {
 public:
  explicit Random(uint64_t seed) : state_(seed) {}

  int below(int count) {
    uint64_t z = state_ += 0x9e3779b97f4a7c15;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
    z = (z ^ z >> 27) * 0x94d049bb133111eb;
    return (z >> 32) * count >> 32;
  }

  float fraction() { return below(1 << 24) / float(1 << 24); }

 private:
  uint64_t state_;
};

#endif
