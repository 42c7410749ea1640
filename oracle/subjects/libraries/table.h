// What the adapters share. They use nothing of ours but <pixoracle/subject.h>.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <deque>
#include <functional>
#include <string>
#include <vector>

#include <pixoracle/subject.h>

namespace pixoracle::adapter {

class Table {
 public:
  using Kernel = std::function<int(const pixoracle_request&)>;

  // The version goes into each kernel's description.
  explicit Table(std::string version) : version_(std::move(version)) {}

  void add(const std::string& declaration, const std::string& call, Kernel kernel) {
    const auto run = [](const pixoracle_request* request, const void* context) {
      return (*static_cast<const Kernel*>(context))(*request);
    };
    const std::string& line =
        lines_.emplace_back(declaration + " about='" + version_ + ": " + call + "'");
    rows_.push_back({line.c_str(), run, &kernels_.emplace_back(std::move(kernel))});
    table_ = {PIXORACLE_SUBJECT_VERSION, static_cast<std::int32_t>(rows_.size()), rows_.data()};
  }

  [[nodiscard]] const pixoracle_table* get() const { return &table_; }

 private:
  std::string version_;
  std::deque<std::string> lines_;
  std::deque<Kernel> kernels_;
  std::vector<pixoracle_kernel> rows_;
  pixoracle_table table_{};
};

// The operators in the order in which the adapters list their libraries' own.
inline constexpr std::array<const char*, 24> kOperators{
    "clear",     "src",        "dst",     "over",        "dst-over",   "in",
    "dst-in",    "out",        "dst-out", "atop",        "dst-atop",   "xor",
    "plus",      "multiply",   "screen",  "darken",      "lighten",    "difference",
    "exclusion", "hard-light", "overlay", "color-dodge", "color-burn", "soft-light"};

inline int stride_of(const pixoracle_image& image) { return static_cast<int>(image.stride); }

// Libraries with 16-bit coordinates get a long row in pieces, and no library gets an empty one.
inline Table::Kernel in_pieces(const std::function<void(const pixoracle_request&)>& blend) {
  return [blend](const pixoracle_request& whole) {
    constexpr int kWidest = 16'384;
    for (int x = 0; x < whole.dst.width; x += kWidest) {
      pixoracle_masked_request piece{whole, {}, {}};
      std::vector<pixoracle_image*> images{&piece.request.dst};
      if (whole.options.solid == 0) images.push_back(&piece.request.src);
      if (const pixoracle_image* mask = pixoracle_mask_of(&whole))
        images.push_back(&(piece.mask = *mask));
      for (pixoracle_image* image : images) {
        image->data += std::ptrdiff_t{x} * pixoracle_pixel_bytes(image->format);
        image->width = std::min(kWidest, whole.dst.width - x);
      }
      blend(piece.request);
    }
    return PIXORACLE_DONE;
  };
}

inline bool fits_16_bits(const pixoracle_request& request) {
  return std::max({request.src.width, request.src.height, request.dst.width, request.dst.height}) <
         32'767;
}

inline bool only_shrinks(const pixoracle_request& request) {
  return request.dst.width <= request.src.width && request.dst.height <= request.src.height;
}

inline bool only_grows(const pixoracle_request& request) {
  return request.dst.width >= request.src.width && request.dst.height >= request.src.height;
}

}  // namespace pixoracle::adapter
