#include "oracle/inputs/contents.h"

#include <bit>

namespace pixoracle {
namespace {

Pixel any_pixel(Random& random) {
  return std::bit_cast<Pixel>(static_cast<std::uint32_t>(random.next()));
}

Image draw_ties(Size size, Format format, bool beside, Random& random) {
  const int alpha = random.below(2) == 0 ? 255 : random.between(1, 255);
  const Pixel first = with_alpha(any_pixel(random), alpha);
  Pixel second = with_alpha(any_pixel(random), alpha);
  for (std::size_t i = 0; i < kAlpha; ++i) second[i] = to_byte((second[i] & 254) | (~first[i] & 1));
  const int pattern = random.between(1, 3);  // columns, rows or squares
  return drawn(size.width, size.height, format, [&](int x, int y) {
    Pixel pixel = ((x * pattern + y * (pattern >> 1)) & 1) == 0 ? first : second;
    if (beside && random.below(12) == 0) pixel[static_cast<std::size_t>(random.below(4))] ^= 1;
    return pixel;
  });
}

void set_x_bytes(Image& image, const auto& level_at) {
  const FormatInfo& format = info_of(image.format());
  const int byte = format.x_byte();
  if (byte < 0) return;
  const int bits = format.x_bits();
  const std::int64_t step = format.bytes;
  std::uint8_t* data = image.view().data + byte;
  for (std::int64_t i = 0, end = image.size().pixels(); i < end; ++i)
    data[step * i] = to_byte((data[step * i] & ~bits) | (static_cast<int>(level_at(i)) & bits));
}

// Stretches of 0, of 255, of one level and of noise, which start and end inside vectors or fill
// them.
Image mask_with_runs(Size size, Format format, Random& random) {
  int left = 0;
  int kind = 0;
  Pixel held{};
  return drawn(size.width, size.height, format, [&](int /*x*/, int /*y*/) {
    if (left-- == 0) {
      left = random.below(random.below(2) == 0 ? 4 : 80);
      kind = random.below(4);
      held = kind == 0 ? Pixel{} : kind == 1 ? kAllOnes : any_pixel(random);
    }
    return kind < 3 ? held : any_pixel(random);
  });
}

}  // namespace

void put_noise_in_x_bytes(Image& image, Random& random) {
  std::uint64_t bits = 0;
  set_x_bytes(image, [&](std::int64_t i) { return bits = i % 8 == 0 ? random.next() : bits >> 8; });
}

OwnedCall with_stray_noise(OwnedCall call, Random& random) {
  call.make_valid();
  for (Image* image : {&call.src, &call.dst}) {
    const int kind = random.below(4);
    if (kind < 2) put_noise_in_x_bytes(*image, random);
    if (kind >= 2) set_x_bytes(*image, [kind](std::int64_t /*i*/) { return kind == 2 ? 0 : 255; });
  }
  call.make_whole();
  return call;
}

void give_mask(OwnedCall& call, MaskContent content, Random& random) {
  if (!call.how.has_mask()) return;
  const Format format = call.how.blend()->mask_format(call.src.format());
  const Size size = call.dst.size();
  const int kind = content == MaskContent::any ? random.below(4) : static_cast<int>(content);
  call.mask = kind == 0   ? draw(Content::noise, size, format, random)
              : kind == 3 ? filled(size.width, size.height, format, kAllOnes)
                          : mask_with_runs(size, format, random);
}

void pad_rows_to_a_power_of_two(OwnedCall& call, Random& random) {
  constexpr std::array<std::ptrdiff_t, 4> kMultiples{16, 64, 256, 4096};
  const std::ptrdiff_t multiple = kMultiples[random.next() % kMultiples.size()];
  const std::ptrdiff_t src = call.src.view().stride;
  const std::ptrdiff_t dst = call.dst.view().stride;
  const std::ptrdiff_t least = random.below(2) == 0 ? std::max(src, dst) : 0;
  const auto gap = [&](std::ptrdiff_t bytes, const Image& image) {
    const std::ptrdiff_t stride = rounded_up(std::max(bytes, least), multiple);
    constexpr std::ptrdiff_t kMostPadding = 1 << 20;  // each byte of it is filled and checked
    return (stride - bytes) * image.height() > kMostPadding ? 0 : static_cast<int>(stride - bytes);
  };
  call.placement.src_gap = gap(src, call.src);
  call.placement.dst_gap = gap(dst, call.dst);
}

Image draw(Content content, Size size, Format format, Random& random) {
  if (has_ties(content)) return draw_ties(size, format, content == Content::beside_ties, random);
  const int block = random.between(1, 9);
  const std::uint64_t block_seed = random.next();
  return drawn(size.width, size.height, format, [&](int x, int y) {
    switch (content) {
      case Content::opaque_noise: return with_alpha(any_pixel(random), 255);
      // Compilers differ in which they draw first. That stays, for the baselines of 0.1.
      case Content::low_alpha: return with_alpha(any_pixel(random), random.below(4));
      case Content::checkers:
        return with_alpha(any_pixel(random), (x / block + y / block) % 2 * 255);
      case Content::steps: {
        Pixel pixel{};
        Random corner(block_seed, static_cast<std::uint64_t>(y / block) << 32 |
                                      static_cast<std::uint64_t>(x / block));
        for (std::uint8_t& level : pixel) level = corner.below(2) == 0 ? 0 : 255;
        return corner.below(2) == 0 ? with_alpha(pixel, 255) : pixel;
      }
      case Content::noise:
      case Content::ties:
      case Content::beside_ties: break;
    }
    return any_pixel(random);
  });
}

}  // namespace pixoracle
