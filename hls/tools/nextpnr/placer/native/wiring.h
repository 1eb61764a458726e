// What pulls the macros together: links between pairs of them, renewed as the placement changes.
#ifndef PLACER_WIRING_H
#define PLACER_WIRING_H

#include "congestion.h"
#include "timing.h"

// Part of a net's tree, or a timed connection, or both.
struct Link {
  int other;
  float wires, timing_weight;
};

class Wiring {
 public:
  // A star, from the driver to each load, does not depend on the placement, so it cannot hold a
  // poor one in place. A tree is nearer to what the router builds.
  enum Shape { kStars, kTrees };

  Congestion congestion;
  std::vector<std::vector<Link>> links;  // of each macro
  long length = 0;                       // of all trees, in tiles
  float longest_ns = 0;

  Wiring(const Problem& problem, float tracks)
      : congestion(problem, tracks),
        links(problem.macros.size()),
        problem_(problem),
        timing_(problem) {}

  // `urgency` scales the weight of delay against that of wire length.
  void survey(const std::vector<Spot>& spots, Shape shape, float urgency) {
    for (auto& own : links) own.clear();
    length = 0;
    for (const Net& net : problem_.nets) {
      if (net.is_wide()) {
        centre(net);
        continue;
      }
      span(net, spots, shape == kTrees);
      if (shape == kTrees) continue;
      const float wires = std::pow(net.loads.size(), -0.5f);
      for (const int load : net.loads) link(net.driver, load, wires, 0);
    }
    congestion.tally();

    longest_ns = timing_.update(spots);
    const float budget = urgency * kTimingWeight * spots.size();
    for (size_t i = 0; i < problem_.connections.size(); i++) {
      const auto [net, load] = problem_.connections[i];
      const float weight = std::min(budget * timing_.share(i), kHeaviest);
      const int driver = problem_.nets[net].driver;
      if (weight > kLightest && driver != load) link(driver, load, 0, weight);
    }
  }

 private:
  // In wires: all paths together weigh so much for each macro, and one connection within these.
  static constexpr float kTimingWeight = 0.1f, kLightest = 0.02f, kHeaviest = 20;

  struct Branch {
    int macro, nearest, tiles;
  };

  void link(int a, int b, float wires, float timing_weight) {
    for (const auto& [one, other] : {std::pair(a, b), std::pair(b, a)}) {
      auto& own = links[one];
      const auto known = std::find_if(own.begin(), own.end(),
                                      [to = other](Link link) { return link.other == to; });
      Link& found = known == own.end() ? own.emplace_back(Link{other, 0, 0}) : *known;
      found.wires += wires;
      found.timing_weight += timing_weight;
    }
  }

  // Draws a wide net's driver to the middle of its loads, and leaves them where they are.
  void centre(const Net& net) {
    constexpr size_t kSamples = 64;
    for (size_t i = 0; i < kSamples; i++) {
      links[net.driver].push_back({net.loads[i * net.loads.size() / kSamples], 0, 0.25f});
    }
  }

  // Lays a net's shortest spanning tree (Prim's).
  void span(const Net& net, const std::vector<Spot>& spots, bool linking) {
    branches_.clear();
    for (const int load : net.loads) branches_.push_back({load, net.driver, 1 << 30});
    for (int joined = net.driver; !branches_.empty(); branches_.pop_back()) {
      Branch* shortest = &branches_[0];
      for (Branch& branch : branches_) {
        const int tiles = distance(spots[branch.macro], spots[joined]);
        if (tiles < branch.tiles) branch = {branch.macro, joined, tiles};
        if (branch.tiles < shortest->tiles) shortest = &branch;
      }
      joined = shortest->macro;
      if (linking) link(joined, shortest->nearest, 1, 0);
      congestion.add_wire(spots[joined], spots[shortest->nearest]);
      length += shortest->tiles;
      *shortest = branches_.back();
    }
  }

  const Problem& problem_;
  Timing timing_;
  std::vector<Branch> branches_;  // kept to save allocations
};

#endif
