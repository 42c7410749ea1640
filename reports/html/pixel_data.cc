#include "reports/html/pixel_data.h"

#include <zlib.h>

#include <bit>
#include <cmath>
#include <stdexcept>

#include "oracle/support/base64.h"
#include "reports/html/markup.h"

namespace pixoracle::html {
namespace {

using Series = std::vector<std::int64_t>;

std::int64_t thousandths(float value) { return std::llround(double{value} * 1000); }

Series thousandths(const std::vector<float>& values) {
  Series series;
  for (const float value : values) series.push_back(thousandths(value));
  return series;
}

Series samples_of(const std::optional<Image>& rgba) {
  return rgba ? Series(rgba->view().data, rgba->view().row(rgba->height())) : Series();
}

// Apart, each channel's own repeats can be found.
Series by_channel(const Series& samples) {
  Series planes;
  for (std::size_t channel = 0; channel < 4; ++channel) {
    for (std::size_t i = channel; i < samples.size(); i += 4) planes.push_back(samples[i]);
  }
  return planes;
}

void append_number(std::string& bytes, std::int64_t number) {
  auto zigzag = static_cast<std::uint64_t>(number < 0 ? -2 * number - 1 : 2 * number);
  for (; zigzag >= 0x80; zigzag >>= 7) bytes += static_cast<char>(zigzag | 0x80);
  bytes += static_cast<char>(zigzag);
}

std::uint64_t bits_in(const Series& series) {
  std::uint64_t bits = 0;
  for (const std::int64_t value : series)
    bits += static_cast<unsigned>(std::bit_width(static_cast<std::uint64_t>(std::abs(value))));
  return bits;
}

// A blend's plane is nearly linear along a row, so two differences leave little of it. Noise is
// best left alone.
void append_series(std::string& bytes, Series series) {
  Series best = series;
  int best_order = 0;
  for (int order = 1; order <= 2; ++order) {
    for (std::size_t i = series.size(); i-- > 1;) series[i] -= series[i - 1];
    if (bits_in(series) >= bits_in(best)) continue;
    best = series;
    best_order = order;
  }
  append_number(bytes, std::ssize(best));
  append_number(bytes, best_order);
  for (const std::int64_t value : best) append_number(bytes, value);
}

std::string deflated(const std::string& bytes) {
  uLongf size = compressBound(bytes.size());
  std::string packed(size, '\0');
  if (compress(reinterpret_cast<Bytef*>(packed.data()), &size,
               reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()) != Z_OK)
    throw std::runtime_error("cannot compress the pixels of the report: out of memory");
  packed.resize(size);
  return packed;
}

}  // namespace

std::string pixel_data(const ImagePair& images) {
  const Closeup& closeup = images.closeup;
  Series expected = samples_of(cropped(images.expected, closeup.window));
  Series actual = samples_of(cropped(images.actual, closeup.window));
  Series judged;
  Series exact;
  // Each level is kept as its distance from the value before it, which is mostly zero.
  for (std::size_t i = 0; i < expected.size(); ++i) {
    const float value = closeup.exact.at(i);
    judged.push_back(std::isnan(value) ? 0 : 1);
    exact.push_back(std::isnan(value) ? 1000 * expected[i] : thousandths(value));
    actual[i] -= expected[i];
    expected[i] -= (exact[i] + 500) / 1000;
  }
  std::string bytes;
  for (const Series& series : {judged, exact, expected, actual, samples_of(closeup.src),
                               samples_of(closeup.dst), samples_of(closeup.mask)})
    append_series(bytes, by_channel(series));
  for (const Series& series : {Series(closeup.opacity.begin(), closeup.opacity.end()),
                               thousandths(closeup.across), thousandths(closeup.down)})
    append_series(bytes, series);
  return to_base64(deflated(bytes));
}

}  // namespace pixoracle::html
