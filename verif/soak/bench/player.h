// Plays an episode on one core, a clock at a time: its source, its sink, its reset and its judge.
#ifndef HARS_PLAYER_H
#define HARS_PLAYER_H

#include <algorithm>
#include <deque>
#include <numeric>
#include <string>
#include <utility>
#include <vector>

#include "episode.h"
#include "traffic.h"

#ifdef DMA
constexpr bool kRecords = true;
#else
constexpr bool kRecords = false;
#endif

class Player {
 public:
  explicit Player(const Episode& episode)
      : episode_(episode), random_(episode.seed), queued_(episode.frames.size()) {
    std::iota(queued_.begin(), queued_.end(), 0);
  }

  bool finished() const { return fault_ || quiet_ == kQuietClocks; }
  uint64_t clock() const { return clock_; }

  // The core's inputs in this clock.
  const Driven& drive() {
    driven_.flags = 0;
    if (until_reset_ == 0) return driven_;

    driven_.flags = kOutOfReset;
    if (sink_.ready(random_)) driven_.flags |= kReady;
    if (!source_.valid(!queued_.empty(), random_)) {
      for (uint64_t& word : driven_.beat) word = random_.word();
      if (random_.one_in(2)) driven_.flags |= kLast;
    } else {
      const Frame& frame = episode_.frames[queued_.front()];
      driven_.beat = frame.input[input_beat_];
      driven_.flags |= kValid;
      if (frame.tlast && input_beat_ + 1 == frame.beats) driven_.flags |= kLast;
    }
    return driven_;
  }

  // The core's outputs just before this clock's edge.
  void observe(const Seen& seen) {
    if (until_reset_ == 0) {
      reset();
    } else {
      until_reset_--;
      watch_output(seen);
      if (source_.taken(seen.flags & kReady)) beat_taken();
      gaps_ += source_.withholding();
      stalls_ += sink_.stalled();
      if (!source_.withholding() && !sink_.stalled() && ++waited_ > PATIENCE) fail("hang");
      if (queued_.empty() && in_flight_.empty() && !(seen.flags & kValid)) quiet_++;
    }
    clock_++;
  }

  // The verdict, as a line of JSON.
  void report() const {
    std::string line = std::string("{\"label\": ") + episode_.label;
    const auto add = [&](const char* key, int64_t value) {
      line += std::string(", \"") + key + "\": " + std::to_string(value);
    };
    if (fault_) {
      line += std::string(", \"fault\": \"") + fault_ + "\"";
      add("clock", fault_clock_);
      add("frame", suspect_.frame);
      add("since", suspect_.since);
      line += ", \"answer\": [";
      for (const OutputBeat& beat : answer_) {
        for (uint64_t word : beat) line += std::to_string(word) + ",";
      }
      line.back() = ']';
    } else {
      add("clocks", clock_);
      add("gaps", gaps_);
      add("stalls", stalls_);
      add("resets", resets_);
      add("dropped", dropped_);
      add("overtakes", overtakes_);
    }
    std::puts((line + "}").c_str());
    std::fflush(stdout);
  }

 private:
  static constexpr uint32_t kQuietClocks = 64;
  static constexpr uint32_t kFramesPerPace = 8, kFramesPerReset = 100;
  static constexpr uint64_t kNever = UINT64_MAX;

  struct Flight {
    int frame;
    uint64_t since;
    uint32_t transfer;
  };

  // An output's id leads its TUSER, or its record.
  static uint16_t id_of(const Answer& answer) { return answer[0][kRecords]; }

  // Dropped frames are sent again, after all others.
  void reset() {
    if (input_beat_ != 0) queued_.pop_front();
    for (const Flight& flight : in_flight_) queued_.push_back(flight.frame);
    dropped_ += in_flight_.size();
    resets_ += clock_ != 0;
    in_flight_.clear();
    input_beat_ = output_beat_ = waited_ = quiet_ = 0;
    source_.reset();
    sink_.reset();
    last_reset_ = clock_;
    until_reset_ = clock_ != 0 && random_.one_in(4) ? 0 : kNever;
  }

  void beat_taken() {
    const Frame& frame = episode_.frames[queued_.front()];
    if (input_beat_ == 0) {
      in_flight_.push_back({queued_.front(), clock_, open_transfer_});
      open_transfer_ += frame.tlast;
      change_habits();
    }
    if (++input_beat_ == frame.beats) {
      input_beat_ = 0;
      queued_.pop_front();
    }
  }

  void change_habits() {
    if (random_.one_in(kFramesPerPace)) source_.pace = Pace::any(random_);
    if (random_.one_in(kFramesPerPace)) {
      sink_.pace = Pace::any(random_);
      sink_.waits_for_valid = random_.one_in(8);
    }
    if (random_.one_in(kFramesPerReset)) until_reset_ = random_.below(16 << random_.below(7));
  }

  void watch_output(const Seen& seen) {
    const bool valid = seen.flags & kValid, last = seen.flags & kLast;
    if (const char* rule = sink_.watch(valid, {seen.beat, last})) return fail(rule);
    if (valid && in_flight_.empty()) return fail("unasked");
    if (!valid) return;
    answer_[output_beat_] = seen.beat;
    last_ = last;
    if (sink_.stalled()) return;

    const auto leaving = std::find_if(in_flight_.begin(), in_flight_.end(), [&](Flight flight) {
      return id_of(episode_.frames[flight.frame].answer) == id_of(answer_);
    });
    if (leaving == in_flight_.end()) return fail("id");
    if (++output_beat_ == episode_.frames[leaving->frame].answer_beats) return judge(leaving);
    if (last) fail("TLAST", *leaving);
  }

  void judge(std::vector<Flight>::iterator answered) {
    const Flight flight = *answered;
    const Answer& expected = episode_.frames[flight.frame].answer;
    if (!std::equal(answer_.begin(), answer_.begin() + output_beat_, expected.begin())) {
      return fail("answer", flight);
    }
    if (IN_ORDER && answered != in_flight_.begin()) return fail("order", flight);

    // A transfer's results leave together, with TLAST on the last of them.
    if (kRecords && flight.transfer != in_flight_[0].transfer) return fail("transfer", flight);
    overtakes_ += answered != in_flight_.begin();
    in_flight_.erase(answered);
    const uint32_t next_transfer = in_flight_.empty() ? open_transfer_ : in_flight_[0].transfer;
    if (last_ != (!kRecords || next_transfer != flight.transfer)) return fail("TLAST", flight);
    output_beat_ = waited_ = 0;
  }

  // A fault of the stream is laid on the oldest frame.
  void fail(const char* fault) {
    fail(fault, in_flight_.empty() ? Flight{-1, last_reset_, 0} : in_flight_[0]);
  }

  void fail(const char* fault, Flight suspect) {
    if (fault_) return;
    fault_ = fault;
    fault_clock_ = clock_;
    suspect_ = suspect;
  }

  const Episode& episode_;
  Random random_;
  uint64_t clock_ = 0, until_reset_ = 0, last_reset_ = 0, waited_ = 0;
  uint32_t quiet_ = 0;

  std::deque<int> queued_;
  Source source_;
  Driven driven_ = {};
  uint32_t input_beat_ = 0, open_transfer_ = 0;

  std::vector<Flight> in_flight_;
  Sink<std::pair<OutputBeat, bool>> sink_;  // with TLAST
  Answer answer_ = {};
  uint32_t output_beat_ = 0;
  bool last_ = false;

  uint64_t gaps_ = 0, stalls_ = 0, resets_ = 0, dropped_ = 0, overtakes_ = 0;
  const char* fault_ = nullptr;
  uint64_t fault_clock_ = 0;
  Flight suspect_ = {};
};

#endif
