// A scale that is set up once, and then run for each frame.
//
//   const pixoracle::Scaler scaler(dst, src, {.filter = pixoracle::Filter::lanczos});
//   scaler.run(dst, src);
//
//   std::thread lower([&] { scaler.run(dst, src, dst.height / 2, dst.height); });
//   scaler.run(dst, src, 0, dst.height / 2);
//   lower.join();
//
// Its bytes are those of pixoracle::scale.
#ifndef PIXORACLE_SCALER_H_
#define PIXORACLE_SCALER_H_

#include <memory>

#include <pixoracle/scale.h>

namespace pixoracle {

class Scaler {
 public:
  // Takes only the views' sizes and formats, so their data may be null. Throws
  // std::invalid_argument for what pixoracle::scale would refuse.
  Scaler(const ConstImageView& dst, const ConstImageView& src, const Scale& how);

  // The views have the sizes and formats that the scaler was made for, and any addresses and
  // strides. Otherwise these throw std::invalid_argument, and write nothing.
  void run(const ImageView& dst, const ConstImageView& src) const;
  // Writes only the rows from `first_row` up to, but not with, `end_row`. `dst` is still the whole
  // image. Several threads may call it at once, for rows that do not overlap.
  void run(const ImageView& dst, const ConstImageView& src, int first_row, int end_row) const;

 private:
  struct State;
  std::shared_ptr<State> state_;  // which copies share
};

}  // namespace pixoracle

#endif  // PIXORACLE_SCALER_H_
