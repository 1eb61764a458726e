// What the bench reads from its standard input. beats.py has the same layout, and sets the macros.
#ifndef HARS_EPISODE_H
#define HARS_EPISODE_H

#include <array>
#include <cstdint>
#include <cstdio>

// TUSER in the first word; then TDATA, TKEEP and TSTRB.
using InputBeat = std::array<uint64_t, IN_WORDS>;
using OutputBeat = std::array<uint64_t, OUT_WORDS>;
using Answer = std::array<OutputBeat, OUT_BEATS>;

// kReady is that of the opposite stream, as it runs the same way.
enum Flag : uint64_t { kValid = 1, kLast = 2, kReady = 4, kOutOfReset = 8 };

template <typename Beat>
struct Pins {
  uint64_t flags;
  Beat beat;
};
using Driven = Pins<InputBeat>;
using Seen = Pins<OutputBeat>;

struct Frame {
  uint32_t beats;  // IN_BEATS and OUT_BEATS are the most of any mode
  uint32_t tlast;
  uint64_t answer_beats;
  std::array<InputBeat, IN_BEATS> input;
  Answer answer;
};

// A core's life from power-up on.
struct Episode {
  char label[256];  // JSON, to be handed back with the verdict
  uint64_t seed;
  std::array<Frame, EPISODE_FRAMES> frames;

  bool read() { return std::fread(this, sizeof *this, 1, stdin) == 1; }
};

#endif
