// The driver of a scale: parts each row into rim and interior, and moves pixels between the
// destination and the line kernels. It keeps its weights and working rows, so it is for one thread.
#pragma once

#include <optional>
#include <vector>

#include "optimized/scale/filter_plan.h"
#include "optimized/scale/picked_rows.h"
#include "optimized/targets.h"

namespace pixoracle::optimized {

class PreparedScale {
 public:
  // The arguments have been checked. Only the views' sizes and formats are read.
  PreparedScale(const Target& target, const ConstImageView& dst, const ConstImageView& src,
                const Scale& how);
  PreparedScale(const PreparedScale&) = delete;
  PreparedScale& operator=(const PreparedScale&) = delete;
  ~PreparedScale() = default;

  // Otherwise each strip of columns is weighed when its turn comes, and then dropped.
  void weigh_all_strips();
  void run(const ImageView& dst, const ConstImageView& src, Span band);

 private:
  // Along one axis: the pixels that are written, and those among them that take the filter.
  struct Zones {
    Zones(const Axis& axis, const Scale& how, bool vertical);

    Span written;
    Span inner;
  };

  [[nodiscard]] bool is_unpacked() const;
  void write_rows(const FilterPlan& plan, Span rows);
  void write(FilteredRows* filtered, int y, Span part);

  const Target& target_;
  Scale how_;
  ImageView dst_;  // of the latest run, in the format that the kernels take it for
  Layer source_;   // likewise
  Zones across_;
  Zones down_;
  Finish finish_;
  std::vector<std::unique_ptr<PreparedScale>> parts_;  // that do all the work, if there are any
  std::optional<FilterPlan> plan_;
  std::vector<std::unique_ptr<FilteredRows>> strips_;
  std::optional<PickedRows> picked_;
  LineBuffer<std::uint8_t> under_{0};
  LineBuffer<std::uint8_t> out_{0};
};

}  // namespace pixoracle::optimized
