// The source and the sink of an AXI4-Stream, with random pauses, for benches that clock Verilog.
// They deal in beats. Frames, their lengths and their order are left to the bench.
#ifndef HARS_TRAFFIC_H_
#define HARS_TRAFFIC_H_

#include <cstdint>

// SplitMix64.
class Random {
 public:
  explicit Random(uint64_t seed = 0) : state_(seed) {}

  uint64_t word() {
    uint64_t x = state_ += 0x9E3779B97F4A7C15;
    x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9;
    x = (x ^ x >> 27) * 0x94D049BB133111EB;
    return x ^ x >> 31;
  }
  uint32_t below(uint32_t limit) { return (word() >> 32) * limit >> 32; }
  bool one_in(uint32_t count) { return below(count) == 0; }

 private:
  uint64_t state_;
};

// The pauses of one side.
class Pace {
 public:
  Pace() = default;
  // A pause of up to `longest` clocks begins in one clock of `every`.
  Pace(uint32_t every, uint32_t longest) : every_(every), longest_(longest) {}

  // Mostly without pauses, since a clock in which nothing moves tests little.
  static Pace any(Random& random) {
    const uint32_t draw = random.below(32);
    return draw < 20   ? Pace()
           : draw < 26 ? Pace(4, 2)
           : draw < 28 ? Pace(2, 8)
           : draw < 31 ? Pace(32, 40)
                       : Pace(256, 600);
  }

  void pause_for(uint32_t clocks) { left_ = clocks; }

  bool pausing(Random& random) {
    if (left_ == 0 && longest_ != 0 && random.one_in(every_)) left_ = 1 + random.below(longest_);
    return left_ != 0 && left_--;
  }

 private:
  uint32_t every_ = 0, longest_ = 0, left_ = 0;
};

// Drives TVALID. In each clock, call valid() and then taken().
class Source {
 public:
  Pace pace;

  // A beat that has been offered stays on offer until it is taken.
  bool valid(bool has_beat, Random& random) {
    withholding_ = has_beat && !offering_ && pace.pausing(random);
    offering_ = has_beat && !withholding_;
    return offering_;
  }

  bool taken(bool ready) {
    const bool transfer = offering_ && ready;
    offering_ &= !transfer;
    return transfer;
  }

  // Whether the last clock was a gap: a beat was there, and was not offered.
  bool withholding() const { return withholding_; }
  void reset() { offering_ = withholding_ = false; }

 private:
  bool offering_ = false, withholding_ = false;
};

// Drives TREADY, and holds the core to the protocol. In each clock, call ready() and then watch().
// A Beat holds all pins that must stay as they are while the stream stalls.
template <class Beat>
class Sink {
 public:
  Pace pace;
  bool waits_for_valid = false;  // before it raises TREADY, as the protocol allows

  bool ready(Random& random) {
    ready_ = !pace.pausing(random) && (stalled_ || !waits_for_valid);
    return ready_;
  }

  // The name of the rule that the core broke in this clock, or null.
  const char* watch(bool valid, const Beat& beat) {
    if (stalled_ && !valid) return "TVALID";
    if (stalled_ && beat != held_) return "stability";
    stalled_ = valid && !ready_;
    if (stalled_) held_ = beat;
    return nullptr;
  }

  // Whether the last clock was a stall: a beat was offered, and was not taken.
  bool stalled() const { return stalled_; }
  void reset() { stalled_ = false; }

 private:
  bool ready_ = false, stalled_ = false;
  Beat held_ = {};
};

#endif
