// The electric field of charges on a grid, which points from crowded places to empty ones.
#ifndef PLACER_FIELD_H
#define PLACER_FIELD_H

#include <cmath>
#include <vector>

struct Matrix {
  int rows, columns;
  std::vector<float> entries;

  Matrix(int rows, int columns) : rows(rows), columns(columns), entries(rows * columns) {}

  template <typename Entry>
  Matrix(int rows, int columns, Entry entry) : Matrix(rows, columns) {
    for (int i = 0; i < rows * columns; i++) entries[i] = entry(i / columns, i % columns);
  }

  float& operator()(int row, int column) { return entries[row * columns + column]; }
  float operator()(int row, int column) const { return entries[row * columns + column]; }

  Matrix transposed() const {
    return {columns, rows, [this](int row, int column) { return (*this)(column, row); }};
  }

  Matrix operator*(const Matrix& other) const {
    Matrix product(rows, other.columns);
    for (int i = 0; i < rows; i++) {
      float* sums = &product(i, 0);
      for (int k = 0; k < columns; k++) {
        const float factor = (*this)(i, k), *terms = &other.entries[k * other.columns];
        for (int j = 0; j < other.columns; j++) sums[j] += factor * terms[j];
      }
    }
    return product;
  }
};

// Solves Poisson's equation by cosine series, so that no field crosses the grid's edge.
class Field {
 public:
  Matrix along_x, along_y;

  Field(int rows, int columns)
      : along_x(rows, columns), along_y(rows, columns), x_(columns), y_(rows) {}

  void solve(const Matrix& charges) {
    Matrix of_x = y_.cosines * charges * x_.cosines.transposed(), of_y = of_x;
    for (int v = 0; v < of_x.rows; v++) {
      for (int u = 0; u < of_x.columns; u++) {
        const float wx = x_.frequency(u), wy = y_.frequency(v);
        const float scale = (u && v ? 4.0f : 2.0f) / charges.entries.size();
        const float potential = u || v ? of_x(v, u) * scale / (wx * wx + wy * wy) : 0;
        of_x(v, u) = potential * wx;
        of_y(v, u) = potential * wy;
      }
    }
    along_x = y_.cosines.transposed() * of_x * x_.sines;
    along_y = y_.sines.transposed() * of_y * x_.cosines;
  }

 private:
  // A row for each frequency, and a column for each bin.
  struct Waves {
    int bins;
    Matrix cosines, sines;

    explicit Waves(int count)
        : bins(count),
          cosines(bins, bins, [this](int k, int i) { return std::cos(frequency(k) * (i + 0.5)); }),
          sines(bins, bins, [this](int k, int i) { return std::sin(frequency(k) * (i + 0.5)); }) {}

    float frequency(int k) const { return 3.14159265f * k / bins; }
  };

  const Waves x_, y_;
};

#endif
