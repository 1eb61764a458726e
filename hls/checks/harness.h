// Stands in for the top function: each call from the bench clocks the Verilog instead.
// The file that includes this one names the model's streams and the memories' probes.
#ifndef HARS_HARNESS_H_
#define HARS_HARNESS_H_

#include <hls_stream.h>
#include <verilated.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <deque>
#include <functional>
#include <string>
#include <vector>

#include "Vtop.h"
#include "traffic.h"

namespace harness {

inline std::string setting(const char* name) {
  const char* value = std::getenv(name);
  return value ? value : "0";
}

template <class Port, class Word>
void put(Port& port, const Word& word) {
  port = word.to_uint64() & ~0ULL >> (64 - Word::width);
}
template <std::size_t N, class Word>
void put(VlWide<N>& port, const Word& word) {
  for (int i = 0; i < int(N); i++) {
    port[i] = word.range(std::min(32 * i + 31, Word::width - 1), 32 * i).to_uint();
  }
}
template <class Word, class Port>
void get(Word& word, const Port& port) {
  word = static_cast<unsigned long long>(port);
}
template <class Word, std::size_t N>
void get(Word& word, const VlWide<N>& port) {
  word = 0;
  for (int i = 0; i < int(N); i++)
    word.range(std::min(32 * i + 31, Word::width - 1), 32 * i) = port[i];
}

// Its beats are the bytes of the stream's pins.
using PinSink = Sink<std::string>;

template <class... Ports>
void watch(const char* stream, PinSink& sink, bool valid, const Ports&... ports) {
  std::string pins;
  if (valid) (pins.append(reinterpret_cast<const char*>(&ports), sizeof ports), ...);
  if (const char* rule = sink.watch(valid, pins)) {
    std::printf("%s changed while it was stalled (%s)\n", stream, rule);
    std::exit(1);
  }
}

// The shortest distances, in calls, between accesses to one word of a memory.
class Distances {
 public:
  // One letter for each access of a call, in order: r or w.
  explicit Distances(std::string accesses) : accesses_(std::move(accesses)) {}

  const uint32_t* observe(const uint32_t* probe, long call) {
    for (const char access : accesses_) {
      const uint32_t address = *probe >> 1;
      if (!(*probe++ & 1)) continue;
      if (address >= words_.size()) words_.resize(address + 1);
      Word& word = words_[address];
      if (access == 'r') {
        note(kRaw, word.written, call);
        word.read.add(call);
      } else {
        note(kWar, word.read, call);
        note(kWaw, word.written, call);
        word.written.add(call);
      }
    }
    return probe;
  }

  void print() const {
    std::printf("@distances");
    for (int kind : {kRaw, kWar, kWaw}) std::printf(" %ld %d", shortest_[kind], within_call_[kind]);
    std::printf("\n");
  }

 private:
  enum { kRaw, kWar, kWaw };
  struct Calls {
    long last = 0, before = 0;  // 0 is never
    void add(long call) {
      if (call != last) before = last;
      last = call;
    }
  };
  struct Word {
    Calls read, written;
  };

  void note(int kind, const Calls& earlier, long call) {
    within_call_[kind] |= earlier.last == call;
    const long other = earlier.last == call ? earlier.before : earlier.last;
    long& shortest = shortest_[kind];
    if (other != 0 && (shortest == 0 || call - other < shortest)) shortest = call - other;
  }

  std::string accesses_;
  std::vector<Word> words_;
  std::array<long, 3> shortest_{};
  std::array<bool, 3> within_call_{};
};

class Simulation {
 public:
  explicit Simulation(const std::vector<std::string>& memories)
      : random_(std::stoi(setting("HARS_SEED"))), memories_(memories.begin(), memories.end()) {
    Vtop& dut = model();
    const std::string chosen = setting("HARS_AS_IF_RESET");
    for (std::size_t i = 0; i < sizeof dut.as_if_reset * 8; i++) {
      if (i % 32 == 0) dut.as_if_reset[i / 32] = 0;
      if (i < chosen.size() && chosen[i] == '1') dut.as_if_reset[i / 32] |= 1u << i % 32;
    }
  }

  ~Simulation() {
    std::printf("@clocks %ld %ld %lu\n", clocks_, calls_, handshakes_);
    for (const Distances& memory : memories_) memory.print();
  }

  static Vtop& model() {
    static Vtop* const dut = [] {
      Verilated::threadContextp()->threads(1);
      const int power_up = std::stoi(setting("HARS_POWER_UP"));
      const char* arguments[] = {"bench", power_up < 0 ? "+configured" : ""};
      Verilated::commandArgs(2, arguments);
      Verilated::randReset(std::max(power_up, 0));
      Verilated::randSeed(std::stoi(setting("HARS_SEED")) + 1);
      return new Vtop;
    }();
    return *dut;
  }

  Source& add_source() {
    sources_.emplace_back().pace = gaps_ ? kShortPauses : Pace();
    return sources_.back();
  }
  PinSink& add_sink() {
    sinks_.emplace_back().pace = stalls_ ? kShortPauses : Pace();
    return sinks_.back();
  }

  // Clocks in which the harness holds the core back come on top of the call's own, so that they
  // do not count toward the bench's time-out. idle() and drive(random) set the inputs, and
  // transfer() acts on the settled handshakes.
  template <class Idle, class Drive, class Transfer>
  void call(Idle idle, Drive drive, Transfer transfer) {
    Vtop& dut = model();
    if (clocks_ == 0) {
      idle();
      dut.ap_rst_n = 0;
      settle();
      rise();
      dut.ap_rst_n = 1;
    }
    if (gaps_) pause_now_and_then(sources_);
    if (stalls_) pause_now_and_then(sinks_);
    do {
      drive(random_);
      settle();
      handshakes_ = handshakes_ * 1000003 + transfer();
      if (dut.probes[0]) {
        const uint32_t* probe = &dut.probes[1];
        calls_++;
        for (Distances& memory : memories_) probe = memory.observe(probe, calls_);
      }
      rise();
    } while (holding_back());
  }

 private:
  static inline const Pace kShortPauses{4, 3};

  // For long enough to drain the core, or to fill it up.
  template <class Sides>
  void pause_now_and_then(Sides& sides) {
    for (auto& side : sides) {
      if (random_.one_in(256)) side.pace.pause_for(1 + random_.below(400));
    }
  }
  bool holding_back() const {
    return std::any_of(sources_.begin(), sources_.end(), std::mem_fn(&Source::withholding)) ||
           std::any_of(sinks_.begin(), sinks_.end(), std::mem_fn(&PinSink::stalled));
  }
  void settle() {
    model().ap_clk = 0;
    model().eval();
  }
  void rise() {
    model().ap_clk = 1;
    model().eval();
    clocks_++;
  }

  const bool gaps_ = setting("HARS_GAPS") == "1", stalls_ = setting("HARS_STALLS") == "1";
  Random random_;
  std::deque<Source> sources_;
  std::deque<PinSink> sinks_;
  std::vector<Distances> memories_;
  long clocks_ = 0, calls_ = 0;
  unsigned long handshakes_ = 0;
};

}  // namespace harness

#endif
