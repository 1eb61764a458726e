// How much each connection matters to the clock.
#ifndef PLACER_TIMING_H
#define PLACER_TIMING_H

#include <cmath>
#include <tuple>

#include "problem.h"

// A wire that leaves its tile takes as long as this many tiles more.
constexpr int kTilesToLeave = 5;

inline int timed_length(int tiles) {
  return tiles ? tiles + kTilesToLeave : 0;
}

// A parallel core has thousands of nearly critical paths, so the longest is a poor guide. Every
// path counts by exp(its delay / softness), and a connection by the share of those through it.
class Timing {
 public:
  explicit Timing(const Problem& problem)
      : problem_(problem), shares_(problem.connections.size()) {}

  float share(int connection) const { return shares_[connection]; }

  // Returns the longest path's delay.
  float update(const std::vector<Spot>& spots) {
    const auto& [nets, connections, arcs] =
        std::tie(problem_.nets, problem_.connections, problem_.arcs);
    std::vector<float> delays, arrivals;
    for (const Net& net : nets) arrivals.push_back(net.launch_ns);
    float longest = 0;
    for (const Arc& arc : arcs) {
      const Connection& connection = connections[arc.connection];
      delays.push_back(wire_ns(arc, spots) + arc.delay_ns);
      float& arrival = arc.net == kNone ? longest : arrivals[arc.net];
      arrival = std::max(arrival, arrivals[connection.net] + delays.back());
    }

    // The summed counts of the paths from a register to each net, and from it to a register.
    const double softness = kSoftness * longest;
    std::vector<double> before, after(nets.size()), factors;
    for (const Net& net : nets) before.push_back(std::exp(net.launch_ns / softness));
    double all = 0;
    for (size_t i = 0; i < arcs.size(); i++) {
      factors.push_back(std::exp(delays[i] / softness));
      (arcs[i].net == kNone ? all : before[arcs[i].net]) +=
          before[connections[arcs[i].connection].net] * factors[i];
    }
    for (float& share : shares_) share *= 1 - kNews;
    for (size_t i = arcs.size(); i--;) {
      const int from = connections[arcs[i].connection].net;
      const double onward = factors[i] * (arcs[i].net == kNone ? 1 : after[arcs[i].net]);
      after[from] += onward;
      if (is_enable(arcs[i])) continue;
      shares_[arcs[i].connection] += kNews * before[from] * onward / all;
    }
    return longest;
  }

 private:
  static constexpr double kSoftness = 0.05;  // of the longest delay
  // Shares change slowly, or a path that has been shortened would at once be let go again.
  static constexpr float kNews = 0.05f;

  // Fitted to nextpnr's routed delays at speed grade 8.
  static constexpr float kNearestNs = 0.36f, kTileNs = 0.048f, kStageNs = 0.9f;

  // The way from a wide net's driver to its farthest register cannot be shortened by moving either.
  bool is_enable(const Arc& arc) const {
    return arc.net == kNone && problem_.nets[problem_.connections[arc.connection].net].is_wide();
  }

  float wire_ns(const Arc& arc, const std::vector<Spot>& spots) const {
    const Connection& connection = problem_.connections[arc.connection];
    const Net& net = problem_.nets[connection.net];
    if (connection.load == net.driver) return 0;
    const int tiles = distance(spots[net.driver], spots[connection.load]);
    // An enable passes two levels of buffers. The gates on such a net pass fewer, or none.
    if (net.is_wide()) return (arc.net == kNone ? 3 : 1.5f) * kStageNs + kTileNs * tiles;
    // The router branches off the wires that it has, so each doubling of the loads adds detours.
    const float detours = 1 + 0.05f * std::log2(float(net.loads.size()));
    return detours * (kNearestNs + kTileNs * timed_length(tiles));
  }

  const Problem& problem_;
  std::vector<float> shares_;
};

#endif
