#include <QtGui/QImage>
#include <QtGui/QPainter>

#include "oracle/subjects/libraries/table.h"

namespace pixoracle::adapter {
namespace {

QImage::Format format_of(const pixoracle_image& image) {
  return image.format == PIXORACLE_FORMAT_RGB565 ? QImage::Format_RGB16
                                                 : QImage::Format_ARGB32_Premultiplied;
}

Table::Kernel draw_with(QPainter::CompositionMode mode) {
  return in_pieces([mode](const pixoracle_request& request) {
    const auto& [dst, src, options] = request;
    QImage canvas(dst.data, dst.width, dst.height, stride_of(dst), format_of(dst));
    const QImage layer(static_cast<const uchar*>(src.data), src.width, src.height, stride_of(src),
                       format_of(src));
    QPainter painter(&canvas);
    painter.setCompositionMode(mode);
    painter.drawImage(0, 0, layer);
  });
}

void fill(Table& table) {
  constexpr std::array<std::pair<QPainter::CompositionMode, const char*>, kOperators.size()> kModes{
      {{QPainter::CompositionMode_Clear, "Clear"},
       {QPainter::CompositionMode_Source, "Source"},
       {QPainter::CompositionMode_Destination, "Destination"},
       {QPainter::CompositionMode_SourceOver, "SourceOver"},
       {QPainter::CompositionMode_DestinationOver, "DestinationOver"},
       {QPainter::CompositionMode_SourceIn, "SourceIn"},
       {QPainter::CompositionMode_DestinationIn, "DestinationIn"},
       {QPainter::CompositionMode_SourceOut, "SourceOut"},
       {QPainter::CompositionMode_DestinationOut, "DestinationOut"},
       {QPainter::CompositionMode_SourceAtop, "SourceAtop"},
       {QPainter::CompositionMode_DestinationAtop, "DestinationAtop"},
       {QPainter::CompositionMode_Xor, "Xor"},
       {QPainter::CompositionMode_Plus, "Plus"},
       {QPainter::CompositionMode_Multiply, "Multiply"},
       {QPainter::CompositionMode_Screen, "Screen"},
       {QPainter::CompositionMode_Darken, "Darken"},
       {QPainter::CompositionMode_Lighten, "Lighten"},
       {QPainter::CompositionMode_Difference, "Difference"},
       {QPainter::CompositionMode_Exclusion, "Exclusion"},
       {QPainter::CompositionMode_HardLight, "HardLight"},
       {QPainter::CompositionMode_Overlay, "Overlay"},
       {QPainter::CompositionMode_ColorDodge, "ColorDodge"},
       {QPainter::CompositionMode_ColorBurn, "ColorBurn"},
       {QPainter::CompositionMode_SoftLight, "SoftLight"}}};
  const std::string pixels = " format=bgra address_multiple=4";
  for (std::size_t i = 0; i < kModes.size(); ++i) {
    const std::string name = kOperators.at(i);
    table.add(
        std::string("name=").append(name).append(" op=").append(name).append("-premul").append(
            pixels),
        std::string("QPainter::drawImage, CompositionMode_") + kModes.at(i).second,
        draw_with(kModes.at(i).first));
  }
  table.add("name=over-rgb16 op=over-premul dst_format=rgb565" + pixels,
            "QPainter::drawImage onto Format_RGB16",
            draw_with(QPainter::CompositionMode_SourceOver));
}

}  // namespace
}  // namespace pixoracle::adapter

const pixoracle_table* pixoracle_subjects() {
  static pixoracle::adapter::Table table(qVersion());
  if (table.get()->count == 0) pixoracle::adapter::fill(table);
  return table.get();
}
