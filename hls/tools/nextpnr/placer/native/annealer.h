// The exact placement: each macro gets a legal spot, and simulated annealing improves on them.
// A macro's cost is the price of its wires plus their weighted delay.
#ifndef PLACER_ANNEALER_H
#define PLACER_ANNEALER_H

#include <numeric>

#include "fabric.h"
#include "random.h"
#include "wiring.h"

class Annealer {
 public:
  Annealer(const Problem& problem, const Wiring& wiring, Random& random)
      : problem_(problem), wiring_(wiring), random_(random), fabric_(problem) {
    for (const Site& site : problem.sites) sites_[site.kind].push_back({site.x, site.y, 0});
  }

  const std::vector<Spot>& spots() const { return spots_; }

  // Puts each macro as near to its wish as it fits, the largest first. False if one finds no room.
  bool settle(const std::vector<Spot>& wishes) {
    spots_ = wishes;
    for (size_t macro = 0; macro < spots_.size(); macro++) {
      if (problem_.macros[macro].kind != kFixed) movable_.push_back(macro);
    }
    std::vector<int> order = movable_;
    std::stable_sort(order.begin(), order.end(), [this](int a, int b) {
      return problem_.macros[a].alignment > problem_.macros[b].alignment;
    });
    return std::all_of(order.begin(), order.end(), [this](int macro) { return put_near(macro); });
  }

  // Offers each macro a move.
  void sweep(float temperature) {
    for (const int macro : movable_) try_move(macro, propose(macro), temperature);
  }

 private:
  static constexpr int kRange = 2;      // of a move, in tiles
  static constexpr int kDirected = 50;  // moves in a hundred that start from a linked macro

  struct Move {
    int macro;
    Spot from, to;
  };

  bool put_near(int macro) {
    const Spot wish = spots_[macro];
    for (int tiles = 0; tiles < problem_.width + problem_.height; tiles++) {
      for (int dy = -tiles; dy <= tiles; dy++) {
        const int dx = tiles - std::abs(dy), y = wish.y + dy;
        if (put_in_tile(macro, wish.x - dx, y) || put_in_tile(macro, wish.x + dx, y)) return true;
      }
    }
    return false;
  }

  bool put_in_tile(int macro, short x, short y) {
    if (x < 0 || x >= problem_.width || y < 0 || y >= problem_.height) return false;
    const int step = problem_.macros[macro].alignment;
    for (Spot spot = {x, y, 0}; spot.position < kPositions; spot.position += step) {
      if (!fabric_.fits(macro, spot)) continue;
      fabric_.put(macro, spots_[macro] = spot);
      return true;
    }
    return false;
  }

  // Somewhere near the macro, or beside one that it is linked to.
  Spot propose(int index) {
    const Macro& macro = problem_.macros[index];
    if (macro.kind != kLogic) return sites_[macro.kind][random_.below(sites_[macro.kind].size())];
    const auto& links = wiring_.links[index];
    const bool directed = !links.empty() && random_.below(100) < kDirected;
    const Spot near = spots_[directed ? links[random_.below(links.size())].other : index];
    const int range = directed ? kRange / 2 : kRange;
    const auto shifted = [&](int coordinate, int extent) {
      return short(std::clamp(coordinate - range + random_.below(2 * range + 1), 0, extent - 1));
    };
    return {shifted(near.x, problem_.width), shifted(near.y, problem_.height),
            short(random_.below(kPositions) & -macro.alignment)};
  }

  float cost(int macro) const {
    const Spot here = spots_[macro];
    float sum = 0;
    for (const Link& link : wiring_.links[macro]) {
      const Spot there = spots_[link.other];
      sum += link.wires * wiring_.congestion.price(here, there) +
             link.timing_weight * timed_length(distance(here, there));
    }
    return sum;
  }

  // The macros in the way take the place that this one leaves.
  void try_move(int macro, Spot to, float temperature) {
    const Spot from = spots_[macro];
    holders_.clear();
    if (!fabric_.find_holders(macro, to, holders_)) return;
    moves_.assign(1, {macro, from, to});
    for (const int holder : holders_) {
      const Spot at = spots_[holder];
      const int position = at.position + from.position - to.position;
      const bool aligned = position >= 0 && position < kPositions &&
                           position % problem_.macros[holder].alignment == 0;
      if (!aligned || at.x != to.x) return;
      moves_.push_back({holder, at, {from.x, from.y, short(position)}});
    }

    float rise = 0;
    for (const Move& move : moves_) {
      rise -= cost(move.macro);
      spots_[move.macro] = move.to;
      rise += cost(move.macro);
    }
    const bool wanted = rise <= 0 || (rise < 16 * temperature &&
                                      random_.fraction() < std::exp(-rise / temperature));
    if (wanted && commit()) return;
    for (const Move& move : moves_) spots_[move.macro] = move.from;
  }

  // Carries out the moves if their flip-flops suit those that they join.
  bool commit() {
    for (const Move& move : moves_) fabric_.lift(move.macro, move.from);
    size_t done = 0;
    for (; done < moves_.size() && fabric_.fits(moves_[done].macro, moves_[done].to); done++) {
      fabric_.put(moves_[done].macro, moves_[done].to);
    }
    if (done == moves_.size()) return true;
    while (done--) fabric_.lift(moves_[done].macro, moves_[done].to);
    for (const Move& move : moves_) fabric_.put(move.macro, move.from);
    return false;
  }

  const Problem& problem_;
  const Wiring& wiring_;
  Random& random_;
  Fabric fabric_;
  std::vector<Spot> spots_, sites_[kKinds];
  std::vector<int> movable_;

  // Kept between calls to save allocations.
  std::vector<int> holders_;
  std::vector<Move> moves_;
};

#endif
