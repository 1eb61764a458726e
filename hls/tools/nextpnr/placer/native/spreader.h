// The rough placement. Links pull the macros together, and they repel each other like charges
// (Lu et al., "ePlace", 2015). A macro swells where wires are congested, which thins that region.
#ifndef PLACER_SPREADER_H
#define PLACER_SPREADER_H

#include "field.h"
#include "random.h"
#include "wiring.h"

class Spreader {
 public:
  Spreader(const Problem& problem, Random& random)
      : problem_(problem),
        blocked_((problem.height + 1) / kBin, (problem.width + 1) / kBin,
                 [](int, int) { return 1; }),
        charges_(blocked_),
        field_(blocked_.rows, blocked_.columns) {
    for (const Site& site : problem.sites) {
      if (site.kind != kLogic) continue;
      blocked_(site.y / kBin, site.x / kBin) -= 1.0f / (kBin * kBin);
      room_++;
    }
    const auto scattered = [&](float share) {
      const float x = problem.width * (0.5f + share * (random.fraction() - 0.5f));
      return Particle{x, problem.height * (0.5f + share * (random.fraction() - 0.5f))};
    };
    for (const Macro& macro : problem.macros) {
      particles_.push_back(scattered(0.1f));
      particles_.back().area = area_of(macro);
      if (macro.kind == kFixed) pin(particles_.size() - 1, macro.fixed_at);
    }
    // Fillers take up the rest of the part, or the macros would spread over all of it.
    for (int i = 0; i < room_ / kTilesOfFiller; i++) particles_.push_back(scattered(1));
    fit_areas();
  }

  // The share of the macros' area that lies in bins which are already full.
  float overlap() const { return overlap_; }

  std::vector<Spot> spots() const {
    std::vector<Spot> spots;
    for (size_t i = 0; i < problem_.macros.size(); i++) {
      spots.push_back({short(particles_[i].x), short(particles_[i].y), 0});
    }
    return spots;
  }

  void pin_blocks(const std::vector<Spot>& spots) {
    for (size_t macro = 0; macro < spots.size(); macro++) {
      if (problem_.macros[macro].kind != kLogic) pin(macro, spots[macro]);
    }
  }

  void swell(const Congestion& congestion) {
    for (size_t i = 0; i < problem_.macros.size(); i++) {
      Particle& p = particles_[i];
      const float load = congestion.load({short(p.x), short(p.y), 0});
      p.swelling = std::clamp(p.swelling * std::pow(load, kResponse), 1.0f, kLargestSwelling);
    }
    fit_areas();
  }

  // A step of gradient descent with momentum. A link's pull falls off within `slack` tiles.
  void step(const Wiring& wiring, float repulsion, float slack) {
    lay_charges();
    field_.solve(charges_);
    for (size_t i = 0; i < particles_.size(); i++) {
      Particle& p = particles_[i];
      if (p.pinned) continue;
      const float charge = repulsion * p.charge;
      float force_x = 0, force_y = 0, stiffness = 0;
      for_bins(p, [&](int row, int column, float share) {
        force_x += share * charge * kBin * field_.along_x(row, column);
        force_y += share * charge * kBin * field_.along_y(row, column);
        stiffness += share * charge * std::max(charges_(row, column), 1.0f);
      });
      float stiffness_x = 2 * stiffness + 1e-6f, stiffness_y = stiffness_x;
      if (i < wiring.links.size()) {
        for (const Link& link : wiring.links[i]) {
          const float dx = particles_[link.other].x - p.x, dy = particles_[link.other].y - p.y;
          const float weight = link.wires + link.timing_weight;
          const float spring_x = weight / (std::abs(dx) + slack);
          const float spring_y = weight / (std::abs(dy) + slack);
          force_x += spring_x * dx, stiffness_x += spring_x;
          force_y += spring_y * dy, stiffness_y += spring_y;
        }
      }
      p.speed_x = kMomentum * p.speed_x + kStep * force_x / stiffness_x;
      p.speed_y = kMomentum * p.speed_y + kStep * force_y / stiffness_y;
    }
    for (Particle& p : particles_) {
      if (p.pinned) continue;
      p.x = std::clamp(p.x + p.speed_x, 1.0f, problem_.width - 1.0f);
      p.y = std::clamp(p.y + p.speed_y, 1.0f, problem_.height - 1.0f);
    }
  }

 private:
  static constexpr int kBin = 2;  // a bin's side, in tiles
  static constexpr int kTilesOfFiller = 2;
  static constexpr float kMomentum = 0.9f, kStep = 0.8f;
  static constexpr float kResponse = 0.1f, kLargestSwelling = 10;
  // Of a tile. The rest is room in which to make the placement legal.
  static constexpr float kFill = 0.85f;

  struct Particle {
    float x, y, speed_x = 0, speed_y = 0;
    float area = 0, swelling = 1, charge = 0;  // in tiles
    bool pinned = false;
  };

  void pin(int macro, Spot spot) {
    particles_[macro].x = spot.x + 0.5f;
    particles_[macro].y = spot.y + 0.5f;
    particles_[macro].pinned = true;
  }

  // A flip-flop without a LUT of its own can often share a position with another macro's.
  float area_of(const Macro& macro) const {
    if (macro.kind != kLogic) return 0;
    int luts = 0;
    for (const Member& member : macro.members) luts += member.uses & kUsesLut;
    return (luts ? luts : 0.6f) / (kPositions * kFill);
  }

  // The charges add up to the part's area, so in a crowded part they swell less than they would.
  void fit_areas() {
    const size_t macros = problem_.macros.size();
    float plain = 0, extra = 0;
    for (size_t i = 0; i < macros; i++) {
      plain += particles_[i].area;
      extra += particles_[i].area * (particles_[i].swelling - 1);
    }
    const float granted = std::clamp((room_ - plain) / (extra + 1e-6f), 0.0f, 1.0f);
    const float squeezed = std::min(room_ / plain, 1.0f);
    taken_ = squeezed * plain + granted * extra;
    const float filler = std::max(room_ - taken_, 0.0f) / (particles_.size() - macros);
    for (size_t i = 0; i < particles_.size(); i++) {
      Particle& p = particles_[i];
      p.charge = i < macros ? p.area * (squeezed + granted * (p.swelling - 1)) : filler;
    }
  }

  // A particle is shared among the four bins whose centres are around it.
  template <typename Visit>
  void for_bins(const Particle& p, Visit visit) const {
    const float u = std::clamp(p.x / kBin - 0.5f, 0.0f, charges_.columns - 1.001f);
    const float v = std::clamp(p.y / kBin - 0.5f, 0.0f, charges_.rows - 1.001f);
    const int column = u, row = v;
    const float right = u - column, down = v - row;
    visit(row, column, (1 - down) * (1 - right));
    visit(row, column + 1, (1 - down) * right);
    visit(row + 1, column, down * (1 - right));
    visit(row + 1, column + 1, down * right);
  }

  void lay_charges() {
    const auto lay = [this](size_t from, size_t to) {
      for (size_t i = from; i < to; i++) {
        const float density = particles_[i].charge / (kBin * kBin);
        for_bins(particles_[i], [&](int row, int column, float share) {
          charges_(row, column) += share * density;
        });
      }
    };
    charges_ = blocked_;
    lay(0, problem_.macros.size());
    float excess = 0;
    for (const float density : charges_.entries) excess += std::max(density - 1, 0.0f);
    overlap_ = excess * kBin * kBin / taken_;
    lay(problem_.macros.size(), particles_.size());
  }

  const Problem& problem_;
  std::vector<Particle> particles_;  // the macros, then the fillers
  Matrix blocked_, charges_;         // 1 is a full bin
  Field field_;
  float room_ = 0, taken_ = 0, overlap_ = 1;
};

#endif
