// Which macro holds each LUT and flip-flop of the part, and whether another one fits.
#ifndef PLACER_FABRIC_H
#define PLACER_FABRIC_H

#include "problem.h"

class Fabric {
 public:
  explicit Fabric(const Problem& problem)
      : macros_(problem.macros), width_(problem.width), tiles_(problem.width * problem.height) {
    for (const Site& site : problem.sites) tiles_[site.y * width_ + site.x].kind = site.kind;
  }

  // Adds to `holders` the other macros that are in the way. False if the tiles are of a wrong kind.
  bool find_holders(int macro, Spot spot, std::vector<int>& holders) {
    for (const Member& member : macros_[macro].members) {
      const Tile* tile = tile_for(macro, member, spot);
      if (!tile) return false;
      for (int resource = 0; resource < kResources; resource++) {
        if (!(member.uses >> resource & 1)) continue;
        const int holder = tile->holders[position(member, spot)][resource] - 1;
        if (holder == kNone || holder == macro) continue;
        if (!std::count(holders.begin(), holders.end(), holder)) holders.push_back(holder);
      }
    }
    return true;
  }

  bool fits(int macro, Spot spot) {
    for (const Member& member : macros_[macro].members) {
      const Tile* tile = tile_for(macro, member, spot);
      if (!tile) return false;
      const int at = position(member, spot);
      for (int resource = 0; resource < kResources; resource++) {
        if ((member.uses >> resource & 1) && tile->holders[at][resource]) return false;
      }
      if (!tile->slices[at / 2].admits(member.slice_key)) return false;
      if (!tile->controls.admits(member.tile_key)) return false;
    }
    return true;
  }

  void put(int macro, Spot spot) { mark(macro, spot, macro + 1, 1); }
  void lift(int macro, Spot spot) { mark(macro, spot, 0, -1); }

 private:
  static constexpr int kResources = 3;

  // The clock, enable or reset that several flip-flops must have in common.
  struct Shared {
    int key = 0, users = 0;

    bool admits(int other) const { return !other || !users || other == key; }
    void count(int other, int change) {
      if (other) key = other, users += change;
    }
  };

  struct Tile {
    int kind = kFixed;
    Shared controls, slices[kPositions / 2];
    int holders[kPositions][kResources] = {};  // a macro's number plus one
  };

  static int position(const Member& member, Spot spot) {
    return (spot.position + member.offset) % kPositions;
  }

  Tile* tile_for(int macro, const Member& member, Spot spot) {
    const int x = spot.x + (spot.position + member.offset) / kPositions;
    if (x >= width_) return nullptr;
    Tile* tile = &tiles_[spot.y * width_ + x];
    return tile->kind == macros_[macro].kind ? tile : nullptr;
  }

  void mark(int macro, Spot spot, int holder, int change) {
    for (const Member& member : macros_[macro].members) {
      Tile& tile = *tile_for(macro, member, spot);
      const int at = position(member, spot);
      for (int resource = 0; resource < kResources; resource++) {
        if (member.uses >> resource & 1) tile.holders[at][resource] = holder;
      }
      tile.slices[at / 2].count(member.slice_key, change);
      tile.controls.count(member.tile_key, change);
    }
  }

  const std::vector<Macro>& macros_;
  const int width_;
  std::vector<Tile> tiles_;
};

#endif
