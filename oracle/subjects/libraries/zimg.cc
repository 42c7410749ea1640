#include <zimg.h>

#include <cmath>
#include <memory>

#include "oracle/subjects/libraries/table.h"

namespace pixoracle::adapter {
namespace {

zimg_image_format plane_format(const pixoracle_image& image) {
  zimg_image_format format;
  zimg_image_format_default(&format, ZIMG_API_VERSION);
  format.width = static_cast<unsigned>(image.width);
  format.height = static_cast<unsigned>(image.height);
  format.pixel_type = ZIMG_PIXEL_BYTE;
  format.color_family = ZIMG_COLOR_GREY;
  return format;
}

Table::Kernel scale_plane(zimg_resample_filter_e filter, double first = NAN, double second = NAN) {
  return [=](const pixoracle_request& request) {
    const auto& [dst, src, options] = request;
    // It leaves out an axis that keeps its length, where a cubic with a B would blur.
    if (first > 0 && (src.width == dst.width || src.height == dst.height))
      return PIXORACLE_DECLINED;
    zimg_graph_builder_params params;
    zimg_graph_builder_params_default(&params, ZIMG_API_VERSION);
    params.resample_filter = filter;
    params.filter_param_a = first;
    params.filter_param_b = second;
    const zimg_image_format from = plane_format(src);
    const zimg_image_format to = plane_format(dst);
    const std::unique_ptr<zimg_filter_graph, decltype(&zimg_filter_graph_free)> graph(
        zimg_filter_graph_build(&from, &to, &params), zimg_filter_graph_free);
    std::size_t bytes = 0;
    if (!graph || zimg_filter_graph_get_tmp_size(graph.get(), &bytes) != ZIMG_ERROR_SUCCESS)
      return PIXORACLE_DECLINED;
    struct alignas(64) Block {
      std::array<std::uint8_t, 64> bytes;
    };
    std::vector<Block> scratch(bytes / sizeof(Block) + 1);
    const zimg_image_buffer_const input{ZIMG_API_VERSION,
                                        {{src.data, src.stride, ZIMG_BUFFER_MAX}}};
    const zimg_image_buffer output{ZIMG_API_VERSION, {{dst.data, dst.stride, ZIMG_BUFFER_MAX}}};
    const zimg_error_code_e error = zimg_filter_graph_process(
        graph.get(), &input, &output, scratch.data(), nullptr, nullptr, nullptr, nullptr);
    return error == ZIMG_ERROR_SUCCESS ? PIXORACLE_DONE : PIXORACLE_DECLINED;
  };
}

void fill(Table& table) {
  // zimg.h asks for aligned rows, and for no padding.
  const std::string plane = "op=scale format=gray alpha=independent address_multiple=32 ";
  const std::string filtered = plane + "antialias=yes edge=reflect ";
  table.add(plane + "name=point filter=nearest", "ZIMG_RESIZE_POINT",
            scale_plane(ZIMG_RESIZE_POINT));
  table.add(filtered + "name=bilinear filter=bilinear", "ZIMG_RESIZE_BILINEAR",
            scale_plane(ZIMG_RESIZE_BILINEAR));
  table.add(filtered + "name=catmull-rom filter=cubic", "ZIMG_RESIZE_BICUBIC, B = 0 and C = 1/2",
            scale_plane(ZIMG_RESIZE_BICUBIC, 0, 0.5));
  table.add(filtered + "name=mitchell filter=mitchell", "ZIMG_RESIZE_BICUBIC, B = C = 1/3",
            scale_plane(ZIMG_RESIZE_BICUBIC, 1.0 / 3, 1.0 / 3));
  table.add(filtered + "name=lanczos filter=lanczos", "ZIMG_RESIZE_LANCZOS",
            scale_plane(ZIMG_RESIZE_LANCZOS));
}

std::string version() {
  std::array<unsigned, 3> parts{};
  zimg_get_version_info(parts.data(), &parts[1], &parts[2]);
  return std::to_string(parts[0]) + "." + std::to_string(parts[1]) + "." + std::to_string(parts[2]);
}

}  // namespace
}  // namespace pixoracle::adapter

const pixoracle_table* pixoracle_subjects() {
  static pixoracle::adapter::Table table(pixoracle::adapter::version());
  if (table.get()->count == 0) pixoracle::adapter::fill(table);
  return table.get();
}
