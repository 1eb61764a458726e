// placer PROBLEM SOLUTION SEED TRACKS
//
// Writes the column, row and position of each macro. TRACKS is the number of wires of one
// direction that should cross a tile at most.
#include <cstdio>
#include <fstream>
#include <string>

#include "annealer.h"
#include "spreader.h"

namespace {

void report(const char* stage, int round, int rounds, const Wiring& wiring) {
  std::printf("%s, round %d of %d: %ld tiles of wire, %.0f tracks at most, about %.1f ns\n", stage,
              round, rounds, wiring.length, wiring.congestion.peak_tracks(), wiring.longest_ns);
  std::fflush(stdout);
}

// From `first` to `last` in equal ratios.
float between(float first, float last, float progress) {
  return first * std::pow(last / first, progress);
}

std::vector<Spot> spread(const Problem& problem, Wiring& wiring, Random& random) {
  constexpr int kRounds = 150, kSteps = 8;
  Spreader spreader(problem, random);
  for (int round = 1; round <= kRounds; round++) {
    const float progress = float(round) / kRounds;
    // Early delays say little, and weighing them fully would distort the whole layout.
    wiring.survey(spreader.spots(), progress < 0.6f ? Wiring::kStars : Wiring::kTrees, progress);
    report("spreading", round, kRounds, wiring);
    // While the macros still lie in a heap, every wire looks congested.
    if (spreader.overlap() < 0.5f) spreader.swell(wiring.congestion);
    // Block RAMs and multipliers have few sites. Once they have theirs, the logic can adapt.
    if (round == kRounds / 2) {
      Annealer trial(problem, wiring, random);
      if (trial.settle(spreader.spots())) spreader.pin_blocks(trial.spots());
    }
    const float repulsion = between(0.01f, 10, progress);
    const float slack = between(10, 0.7f, progress);
    for (int step = 0; step < kSteps; step++) spreader.step(wiring, repulsion, slack);
  }
  return spreader.spots();
}

void anneal(Annealer& annealer, Wiring& wiring) {
  constexpr int kRounds = 50, kSweeps = 3;
  constexpr float kHot = 1, kCold = 0.2f;  // in tiles of wire
  for (int round = 1; round <= kRounds; round++) {
    wiring.survey(annealer.spots(), Wiring::kTrees, 2);
    wiring.congestion.update_prices();
    report("annealing", round, kRounds, wiring);
    const float temperature = between(kHot, kCold, float(round) / kRounds);
    for (int sweep = 0; sweep < kSweeps; sweep++) annealer.sweep(temperature);
  }
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 5) return 2;
  std::ifstream input(argv[1]);
  const Problem problem(input);
  Random random(std::stoull(argv[3]));
  Wiring wiring(problem, std::stof(argv[4]));
  Annealer annealer(problem, wiring, random);
  if (!annealer.settle(spread(problem, wiring, random))) {
    std::puts(
        "error: the part has too few slices that suit the design's flip-flops and carries: take a "
        "larger one");
    return 1;
  }
  anneal(annealer, wiring);

  std::ofstream output(argv[2]);
  for (const Spot spot : annealer.spots()) {
    output << spot.x << ' ' << spot.y << ' ' << spot.position << '\n';
  }
  return output.flush() ? 0 : 1;
}
