// What is to be placed, as problem.py writes it: six tables, each after its number of rows.
#ifndef PLACER_PROBLEM_H
#define PLACER_PROBLEM_H

#include <algorithm>
#include <cstdlib>
#include <istream>
#include <vector>

constexpr int kPositions = 8;  // in a logic tile
constexpr int kFixed = 0, kLogic = 1, kKinds = 4;
constexpr int kNone = -1;
constexpr int kUsesLut = 1;

// A net with more loads reaches most of the design wherever they are, so it does not pull at them.
constexpr int kWideNet = 200;

struct Spot {
  short x, y, position;
};

inline int distance(Spot a, Spot b) {
  return std::abs(a.x - b.x) + std::abs(a.y - b.y);
}

struct Site {
  short x, y;
  int kind;
};

// `uses` has a bit each for the LUT, the flip-flop and the input M. A key of 0 suits any other.
struct Member {
  int offset, uses, slice_key, tile_key;
};

struct Macro {
  int kind, alignment;
  Spot fixed_at;
  std::vector<Member> members;
};

struct Net {
  int driver;
  float launch_ns;
  std::vector<int> loads;  // macros, other than the driver

  bool is_wide() const { return loads.size() > kWideNet; }
};

// From a net's driver to one macro.
struct Connection {
  int net, load;
};

// Through a cell, from a connection to a net, or to kNone where the path ends.
struct Arc {
  int connection, net;
  float delay_ns;
};

struct Problem {
  int width = 0, height = 0;
  std::vector<Site> sites;
  std::vector<Macro> macros;
  std::vector<Net> nets;
  std::vector<Connection> connections;
  std::vector<Arc> arcs;  // each after all those that lead to it

  explicit Problem(std::istream& in) {
    const auto next = [&in] {
      int number = 0;
      in >> number;
      return number;
    };
    const auto coordinate = [&next](int& extent) {
      const int value = next();
      extent = std::max(extent, value + 1);
      return short(value);
    };
    // Braces evaluate their elements in order.
    for (int n = next(); n--;) sites.push_back({coordinate(width), coordinate(height), next()});
    for (int n = next(); n--;) {
      macros.push_back({next(), next(), {coordinate(width), coordinate(height), 0}, {}});
    }
    for (int n = next(); n--;) {
      Macro& macro = macros[next()];
      macro.members.push_back({next(), next(), next(), next()});
    }
    for (int n = next(); n--;) nets.push_back({next(), next() / 1000.0f, {}});
    for (int n = next(); n--;) connections.push_back({next(), next()});
    for (int n = next(); n--;) arcs.push_back({next(), next(), next() / 1000.0f});
    for (const auto [net, load] : connections) {
      if (load != nets[net].driver) nets[net].loads.push_back(load);
    }
  }
};

#endif
