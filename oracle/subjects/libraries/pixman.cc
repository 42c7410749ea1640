#include <pixman.h>

#include <cmath>
#include <memory>

#include "oracle/subjects/libraries/table.h"

namespace pixoracle::adapter {
namespace {

struct Unref {
  void operator()(pixman_image_t* image) const { pixman_image_unref(image); }
};
using Picture = std::unique_ptr<pixman_image_t, Unref>;

Picture wrap(const pixoracle_image& image) {
  const pixman_format_code_t format = image.format == PIXORACLE_FORMAT_RGB565 ? PIXMAN_r5g6b5
                                      : image.format == PIXORACLE_FORMAT_A8   ? PIXMAN_a8
                                                                              : PIXMAN_a8r8g8b8;
  return Picture(pixman_image_create_bits(format, image.width, image.height,
                                          reinterpret_cast<std::uint32_t*>(image.data),
                                          stride_of(image)));
}

Picture solid_fill(const pixoracle_image& image) {
  const auto level = [&](int byte) {
    const bool is_alpha_only = image.format == PIXORACLE_FORMAT_A8;
    return static_cast<std::uint16_t>(257 * (!is_alpha_only ? image.data[byte]
                                             : byte == 3    ? image.data[0]
                                                            : 0));
  };
  const pixman_color_t colour{level(2), level(1), level(0), level(3)};
  return Picture(pixman_image_create_solid_fill(&colour));
}

void composite(pixman_op_t op, const Picture& src, const pixoracle_image& dst,
               const Picture& mask = {}) {
  pixman_image_composite32(op, src.get(), mask.get(), wrap(dst).get(), 0, 0, 0, 0, 0, 0, dst.width,
                           dst.height);
}

// pixman takes no other rows, and a mask can come at any address.
pixoracle_image in_whole_words(pixoracle_image image, std::vector<std::uint32_t>& words) {
  if (reinterpret_cast<std::uintptr_t>(image.data) % 4 == 0 && image.stride % 4 == 0) return image;
  const int bytes = image.width * pixoracle_pixel_bytes(image.format);
  const std::ptrdiff_t stride = std::ptrdiff_t{4} * (bytes / 4 + 1);
  words.resize(static_cast<std::size_t>(stride / 4 * image.height));
  auto* copy = reinterpret_cast<std::uint8_t*>(words.data());
  for (int y = 0; y < image.height; ++y)
    std::copy_n(image.data + y * image.stride, bytes, copy + y * stride);
  image.data = copy;
  image.stride = stride;
  return image;
}

Table::Kernel blend_with(pixman_op_t op) {
  return in_pieces([op](const pixoracle_request& request) {
    Picture mask;
    std::vector<std::uint32_t> words;
    if (const pixoracle_image* image = pixoracle_mask_of(&request)) {
      mask = wrap(in_whole_words(*image, words));
      pixman_image_set_component_alpha(mask.get(), image->format != PIXORACLE_FORMAT_A8 ? 1 : 0);
    }
    composite(op, (request.options.solid != 0 ? solid_fill : wrap)(request.src), request.dst, mask);
  });
}

void add_operators(Table& table) {
  constexpr std::array<std::pair<pixman_op_t, const char*>, kOperators.size()> kOps{
      {{PIXMAN_OP_CLEAR, "CLEAR"},
       {PIXMAN_OP_SRC, "SRC"},
       {PIXMAN_OP_DST, "DST"},
       {PIXMAN_OP_OVER, "OVER"},
       {PIXMAN_OP_OVER_REVERSE, "OVER_REVERSE"},
       {PIXMAN_OP_IN, "IN"},
       {PIXMAN_OP_IN_REVERSE, "IN_REVERSE"},
       {PIXMAN_OP_OUT, "OUT"},
       {PIXMAN_OP_OUT_REVERSE, "OUT_REVERSE"},
       {PIXMAN_OP_ATOP, "ATOP"},
       {PIXMAN_OP_ATOP_REVERSE, "ATOP_REVERSE"},
       {PIXMAN_OP_XOR, "XOR"},
       {PIXMAN_OP_ADD, "ADD"},
       {PIXMAN_OP_MULTIPLY, "MULTIPLY"},
       {PIXMAN_OP_SCREEN, "SCREEN"},
       {PIXMAN_OP_DARKEN, "DARKEN"},
       {PIXMAN_OP_LIGHTEN, "LIGHTEN"},
       {PIXMAN_OP_DIFFERENCE, "DIFFERENCE"},
       {PIXMAN_OP_EXCLUSION, "EXCLUSION"},
       {PIXMAN_OP_HARD_LIGHT, "HARD_LIGHT"},
       {PIXMAN_OP_OVERLAY, "OVERLAY"},
       {PIXMAN_OP_COLOR_DODGE, "COLOR_DODGE"},
       {PIXMAN_OP_COLOR_BURN, "COLOR_BURN"},
       {PIXMAN_OP_SOFT_LIGHT, "SOFT_LIGHT"}}};
  const auto add = [&](std::size_t i, const std::string& folder, const std::string& formats,
                       const char* pixels) {
    const std::string name = kOperators.at(i);
    table.add("name=" + folder + name + " op=" + name +
                  "-premul takes=mask,solid address_multiple=4 " + formats,
              std::string("PIXMAN_OP_") + kOps.at(i).second + pixels, blend_with(kOps.at(i).first));
  };
  for (std::size_t i = 0; i < kOps.size(); ++i) add(i, "", "format=bgra", " on a8r8g8b8");
  for (std::size_t i = 0; i < kOps.size(); ++i)
    add(i, "r5g6b5/", "format=bgra dst_format=rgb565", " onto r5g6b5");
  for (std::size_t i = 0; i < kOps.size(); ++i) {
    if (kOps.at(i).first == PIXMAN_OP_IN || kOps.at(i).first == PIXMAN_OP_ADD)
      add(i, "a8/", "format=a8", " on a8");
  }
  table.add("name=narrow op=convert format=bgra dst_format=rgb565 address_multiple=4",
            "PIXMAN_OP_SRC, a8r8g8b8 to r5g6b5", blend_with(PIXMAN_OP_SRC));
  table.add("name=widen op=convert format=rgb565 dst_format=bgra address_multiple=4",
            "PIXMAN_OP_SRC, r5g6b5 to a8r8g8b8", blend_with(PIXMAN_OP_SRC));
}

Table::Kernel scale_with(pixman_filter_t filter) {
  return [filter](const pixoracle_request& request) {
    if (!fits_16_bits(request)) return PIXORACLE_DECLINED;
    // It takes the step from one destination pixel to the next in 16.16, so that is the caller's
    // to round. With `takes=fixed_step`, the result is judged against the rounded step.
    const auto step = [](int from, int to) {
      return static_cast<pixman_fixed_t>(std::lround(65536.0 * from / to));
    };
    pixman_transform_t transform{};
    pixman_transform_init_scale(&transform, step(request.src.width, request.dst.width),
                                step(request.src.height, request.dst.height));
    const Picture src = wrap(request.src);
    pixman_image_set_transform(src.get(), &transform);
    pixman_image_set_filter(src.get(), filter, nullptr, 0);
    pixman_image_set_repeat(src.get(), request.options.edge == PIXORACLE_EDGE_ZERO
                                           ? PIXMAN_REPEAT_NONE
                                           : PIXMAN_REPEAT_PAD);
    composite(PIXMAN_OP_SRC, src, request.dst);
    return PIXORACLE_DONE;
  };
}

void fill(Table& table) {
  const std::string pixels = " format=bgra address_multiple=4";
  add_operators(table);
  const std::string scaler = " op=scale alpha=independent takes=fixed_step" + pixels;
  table.add("name=nearest filter=nearest" + scaler, "PIXMAN_FILTER_NEAREST, PIXMAN_REPEAT_PAD",
            scale_with(PIXMAN_FILTER_NEAREST));
  table.add("name=bilinear filter=bilinear edge=zero" + scaler,
            "PIXMAN_FILTER_BILINEAR, PIXMAN_REPEAT_NONE", scale_with(PIXMAN_FILTER_BILINEAR));
  table.add("name=bilinear-pad filter=bilinear" + scaler,
            "PIXMAN_FILTER_BILINEAR, PIXMAN_REPEAT_PAD", scale_with(PIXMAN_FILTER_BILINEAR));
}

}  // namespace
}  // namespace pixoracle::adapter

const pixoracle_table* pixoracle_subjects() {
  static pixoracle::adapter::Table table(pixman_version_string());
  if (table.get()->count == 0) pixoracle::adapter::fill(table);
  return table.get();
}
