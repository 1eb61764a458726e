// The price of a wire. It rises in the tiles where more wires are wanted than there are tracks.
#ifndef PLACER_CONGESTION_H
#define PLACER_CONGESTION_H

#include <cmath>

#include "problem.h"

// The tracks of one direction. Here they run along u, in lines that are numbered by v.
class Channels {
 public:
  Channels(int length, int lines, float tracks)
      : length_(length),
        lines_(lines),
        tracks_(tracks),
        demand_(length * lines),
        loads_(demand_),
        prices_(length * lines, 1),
        sums_((length + 1) * lines) {
    sum_prices();
  }

  // A wire is taken to turn once, so it runs in the line of either end, half of the time in each.
  float price(int u1, int u2, int v1, int v2) const {
    const int low = std::min(u1, u2), high = std::max(u1, u2) + 1;
    const float *a = &sums_[v1 * (length_ + 1)], *b = &sums_[v2 * (length_ + 1)];
    return (a[high] - a[low] + b[high] - b[low]) / 2;
  }

  void add_demand(int u1, int u2, int v1, int v2) {
    for (int u = std::min(u1, u2); u <= std::max(u1, u2); u++) {
      demand_[v1 * length_ + u] += 0.5f;
      demand_[v2 * length_ + u] += 0.5f;
    }
  }

  // Turns the demand into loads, and starts it afresh.
  void tally() {
    for (int v = 0; v < lines_; v++) {
      for (int u = 0; u < length_; u++) loads_[v * length_ + u] = demand_around(u, v) / tracks_;
    }
    std::fill(demand_.begin(), demand_.end(), 0);
  }

  float load(int u, int v) const { return loads_[v * length_ + u]; }
  float peak_tracks() const { return tracks_ * *std::max_element(loads_.begin(), loads_.end()); }

  void update_prices() {
    for (size_t i = 0; i < prices_.size(); i++) {
      prices_[i] = std::clamp(prices_[i] * std::pow(loads_[i], kResponse), 1.0f, kHighestPrice);
    }
    sum_prices();
  }

 private:
  static constexpr float kResponse = 0.3f, kHighestPrice = 6;
  static constexpr int kDetour = 2;  // tiles by which the router easily avoids a full one

  float demand_around(int u, int v) const {
    float sum = 0;
    int tiles = 0;
    for (int j = std::max(v - kDetour, 0); j <= std::min(v + kDetour, lines_ - 1); j++) {
      for (int i = std::max(u - kDetour, 0); i <= std::min(u + kDetour, length_ - 1); i++) {
        sum += demand_[j * length_ + i];
        tiles++;
      }
    }
    return sum / tiles;
  }

  void sum_prices() {
    for (int v = 0; v < lines_; v++) {
      float* line = &sums_[v * (length_ + 1)];
      for (int u = 0; u < length_; u++) line[u + 1] = line[u] + prices_[v * length_ + u];
    }
  }

  const int length_, lines_;
  const float tracks_;
  std::vector<float> demand_, loads_, prices_, sums_;
};

class Congestion {
 public:
  Congestion(const Problem& problem, float tracks)
      : across_(problem.width, problem.height, tracks),
        down_(problem.height, problem.width, tracks) {}

  float price(Spot a, Spot b) const {
    if (!distance(a, b)) return 0;
    return across_.price(a.x, b.x, a.y, b.y) + down_.price(a.y, b.y, a.x, b.x);
  }

  void add_wire(Spot a, Spot b) {
    if (!distance(a, b)) return;
    across_.add_demand(a.x, b.x, a.y, b.y);
    down_.add_demand(a.y, b.y, a.x, b.x);
  }

  void tally() { across_.tally(), down_.tally(); }
  void update_prices() { across_.update_prices(), down_.update_prices(); }

  // Above 1, more wires are wanted around this spot than it should carry.
  float load(Spot at) const { return std::max(across_.load(at.x, at.y), down_.load(at.y, at.x)); }
  float peak_tracks() const { return std::max(across_.peak_tracks(), down_.peak_tracks()); }

 private:
  Channels across_, down_;
};

#endif
