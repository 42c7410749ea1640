// Tries every convention that we know on a grid of samples, and then fits the numbers of the best.
#pragma once

#include "oracle/identify/sample_grid.h"

namespace pixoracle {

// Whether the filter has no parameters, or those of some well-known program.
bool has_usual_parameters(const Scale& how);

std::vector<Guess> with_each_clamping(Guess guess);

class ScaleSearch {
 public:
  // The observations have the same sizes, and outlive it. Blend, opacity, checker and rectangle
  // stay as in `base`, and so does an edge rule that does not write every pixel.
  ScaleSearch(const Observations& seen, const Scale& base);

  // Tries every filter, alignment, edge, alpha mode and light at the base's zoom and translation.
  void try_known_conventions();
  // Lets the shift, the zoom and the filter's parameters leave their usual values.
  void fit_numbers(bool looks_for_a_crop);
  // A last look for a cubic that rounds rightly. It changes nothing but take_exact_guesses().
  void try_cubics_under_each_edge();

  // Those that round rightly on the whole grid and were not returned before, the simplest first.
  std::vector<Guess> take_exact_guesses();
  // The best guess with each of the leading filters, best first.
  std::vector<Guess> leaders();
  // Those that differ from it in one option.
  [[nodiscard]] std::vector<Guess> neighbours_of(const Guess& guess) const;
  [[nodiscard]] bool is_simpler(const Guess& left, const Guess& right) const;
  [[nodiscard]] const SampleGrid& grid() const { return fine_; }

 private:
  void survey(const Scale& geometry, const std::vector<Align>& aligns);
  Guess note(const Guess& guess);
  void polish_leaders();
  Guess polished(Guess best);
  void try_coarse_phases();
  void try_other_parameters();
  void try_other_window(Guess start, bool fits_zoom);
  void try_a_crop(Guess smooth);
  void try_two_filters();
  [[nodiscard]] std::vector<Guess> option_changes(const Guess& guess) const;
  [[nodiscard]] double handicapped(const Guess& guess) const;
  [[nodiscard]] bool is_better(const Guess& left, const Guess& right) const;
  [[nodiscard]] Guess best() const;

  const Observations& seen_;
  Scale base_;
  SampleGrid coarse_;
  SampleGrid fine_;
  std::vector<Scale> filters_;  // on the base
  std::vector<Edge> edges_;
  bool is_opaque_;                 // so that the alpha modes are the same
  std::vector<Guess> unpolished_;  // with their loss on the coarse grid
  std::vector<Guess> finalists_;   // on the fine one
  std::vector<Guess> exact_;
};

}  // namespace pixoracle
