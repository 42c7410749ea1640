// The blend driver: brings any pair of formats to a line kernel, or else to the general one.
#include <algorithm>
#include <array>
#include <cstring>
#include <stdexcept>

#include "model/blending.h"
#include "model/pixel.h"
#include "optimized/blend_general.h"
#include "optimized/targets.h"
#include "optimized/views.h"

namespace pixoracle {
namespace optimized {
namespace {

// The pieces that are converted or filled stay in the first-level cache.
constexpr std::size_t kPiecePixels = 1024;

void check_request(const ImageView& dst, const ConstImageView& src, const Composite& how) {
  const auto require = [](bool holds, const char* otherwise) {
    if (!holds) throw std::invalid_argument(otherwise);
  };
  const auto has_its_size = [&](const ConstImageView& view) {
    return view.width == dst.width && view.height == dst.height;
  };
  check_views(dst, src);
  require(has_its_size(src) || (how.solid && src.width > 0 && src.height > 0),
          "a blend needs a source and a destination of one size");
  require(is_known(how.op) && is_known(how.fade), "unknown blend op or fade");
  if (!how.mask && how.fade == Fade::source) return;
  Mask mask = Mask::none;
  if (how.mask) {
    check_view(*how.mask, "mask");
    require(has_its_size(*how.mask), "a mask needs the size of the destination");
    const FormatInfo& format = info_of(how.mask->format);
    require(format.id == Format::a8 || (format.bytes == 4 && format.has_alpha()),
            "a mask is a8, or has four bytes with alpha");
    mask = format.id == Format::a8 ? Mask::a8 : Mask::per_channel;
  }
  const std::string why =
      Blending{how.op, how.opacity, mask, how.fade}.why_undefined({src.format, dst.format});
  require(why.empty(), why.c_str());
}

std::optional<Line::Layout> layout_for(Format dst, Format src, bool is_solid) {
  const FormatInfo& source = info_of(src);
  if (dst == Format::a8 && !source.is_narrow() && (src == dst || is_solid))
    return Line::Layout::alphas;
  const bool is_565 = dst == Format::rgb565 || dst == Format::bgr565;
  if (is_565 && src == dst) return Line::Layout::both565;
  if (!source.is_bytewise()) return std::nullopt;
  if (is_565) return Line::Layout::words565;
  return info_of(dst).is_bytewise() ? std::optional(Line::Layout::quads) : std::nullopt;
}

// Vectors that straddle two cache lines cost up to a fifth of the speed. So where a long line of
// quads is as far off in both images, as large allocations are, its first pixels go apart.
std::size_t pixels_before_alignment(const Line& line) {
  constexpr std::size_t kCacheLine = 64;
  const auto offset = [](const std::uint8_t* bytes) {
    return reinterpret_cast<std::uintptr_t>(bytes) % kCacheLine;
  };
  if (line.pixels <= kPiecePixels || offset(line.dst) != offset(line.src)) return 0;
  return (kCacheLine - offset(line.dst)) % kCacheLine / kQuadBytes;
}

// One call, as lines for a kernel. What is not in the kernel's layout goes through a piece that is.
class Lines {
 public:
  Lines(const LineKernels& kernels, const ImageView& dst, const ConstImageView& src,
        const Composite& how)
      : kernels_(kernels), dst_(dst), src_(src), how_(how), src_order_(layout_of(src.format)) {}

  // False if no line kernel takes the call.
  bool run() {
    if (!choose_kernel()) return false;
    choose_conversions();
    if (how_.solid) fill_source();
    if (masks_by_opacity_) mask_piece_.fill(how_.opacity);
    const auto is_packed = [&](const ConstImageView& view) {
      return view.stride == std::ptrdiff_t{dst_.width} * layout_of(view.format).bytes;
    };
    // Rows without gaps are one long line, with one tail.
    const bool is_one_line =
        is_packed(dst_) && (how_.solid || is_packed(src_)) && (!how_.mask || is_packed(*how_.mask));
    const auto pixels = static_cast<std::size_t>(dst_.width) *
                        static_cast<std::size_t>(is_one_line ? dst_.height : 1);
    const bool has_pieces = converts_src_ || converts_dst_ || how_.solid || masks_by_opacity_;
    const int lines = is_one_line ? 1 : dst_.height;
    for (int y = 0; y < lines && !has_pieces; ++y)
      run_line({dst_.row(y), src_.row(y), how_.mask ? how_.mask->row(y) : nullptr, pixels});
    for (int y = 0; y < lines && has_pieces; ++y) {
      for (std::size_t x = 0; x < pixels; x += kPiecePixels)
        run_piece(y, x, std::min(kPiecePixels, pixels - x));
    }
    return true;
  }

 private:
  void run_line(const Line& line) const {
    if (fast_ != nullptr) return fast_(line);
    const Blend how{how_.op, how_.opacity};
    const std::size_t head = pixels_before_alignment(line);
    if (head > 0) kernels_.blend(line.dst, line.src, head, how);
    kernels_.blend(line.dst + kQuadBytes * head, line.src + kQuadBytes * head, line.pixels - head,
                   how);
  }

  bool choose_kernel() {
    const std::optional<Line::Layout> layout = layout_for(dst_.format, src_.format, how_.solid);
    if (!layout || (how_.mask && how_.mask->format != Format::a8)) return false;
    layout_ = *layout;
    const OpInfo& op = info_of(how_.op);
    const bool has_solid_line =
        op.id == BlendOp::over_premul && how_.solid && kernels_.fast_line != nullptr;
    if (layout_ == Line::Layout::quads && op.since == 1 && !how_.mask && !has_solid_line)
      return true;
    if (dst_.format == Format::gray && src_.format == Format::gray && how_.op == BlendOp::lerp)
      layout_ = Line::Layout::greys;
    masks_by_opacity_ =
        op.takes_opacity() && (how_.opacity < 255 || (op.id == BlendOp::lerp && !how_.mask));
    const bool is_masked = how_.mask || masks_by_opacity_;
    // Under `over`, the two ways to fade are one.
    if (kernels_.fast_line == nullptr || (how_.mask && masks_by_opacity_) ||
        (is_masked && how_.fade == Fade::result && !op.has(kGoesOver)))
      return false;
    fast_ = kernels_.fast_line(how_.op, layout_, is_masked, how_.solid);
    return fast_ != nullptr;
  }

  // Line kernels treat the three colours alike, so their order only has to agree.
  void choose_conversions() {
    if (layout_ != Line::Layout::quads && layout_ != Line::Layout::words565) return;
    const FormatLayout& dst = layout_of(dst_.format);
    const bool fourth_byte_fits = dst.offset[kAlpha] == 3 || info_of(how_.op).alpha_inputs == 0;
    converts_dst_ = layout_ == Line::Layout::quads &&
                    !(dst.bytes == 4 && dst.offset[1] == 1 && fourth_byte_fits);
    if (!converts_dst_ && dst.offset[0] > dst.offset[2])
      std::swap(src_order_.offset[0], src_order_.offset[2]);
    converts_src_ = src_order_.offset != layout_of(Format::rgba).offset;
  }

  void fill_source() {
    const std::size_t count = std::min(
        kPiecePixels, static_cast<std::size_t>(dst_.width) * static_cast<std::size_t>(dst_.height));
    if (layout_ == Line::Layout::alphas || layout_ == Line::Layout::greys) {
      const Pixel colour = pixel_at(src_, 0, 0);
      std::memset(src_piece_.data(), colour[layout_ == Line::Layout::alphas ? kAlpha : 0], count);
      return;
    }
    std::uint32_t quad = 0;
    if (layout_ == Line::Layout::both565) {
      quad = (std::uint32_t{src_.data[1]} << 8 | src_.data[0]) * 0x10001;
    } else {
      scalar::to_quads(reinterpret_cast<std::uint8_t*>(&quad), src_.data, 1, src_order_);
    }
    std::fill_n(src_piece_.begin(), count, quad);
  }

  void run_piece(int y, std::size_t x, std::size_t count) {
    const auto start = [&](const auto& view) {
      return view.row(y) + x * static_cast<std::size_t>(layout_of(view.format).bytes);
    };
    auto* src_piece = reinterpret_cast<std::uint8_t*>(src_piece_.data());
    if (converts_src_ && !how_.solid) kernels_.to_quads(src_piece, start(src_), count, src_order_);
    if (converts_dst_)
      kernels_.to_quads(dst_piece_.data(), start(dst_), count, layout_of(dst_.format));
    run_line({converts_dst_ ? dst_piece_.data() : start(dst_),
              converts_src_ || how_.solid ? src_piece : start(src_),
              how_.mask ? start(*how_.mask) : mask_piece_.data(), count});
    if (converts_dst_)
      kernels_.from_quads(start(dst_), dst_piece_.data(), count, layout_of(dst_.format));
  }

  alignas(64) std::array<std::uint32_t, kPiecePixels> src_piece_;
  alignas(64) std::array<std::uint8_t, kPiecePixels * kQuadBytes> dst_piece_;
  alignas(64) std::array<std::uint8_t, kPiecePixels> mask_piece_;
  const LineKernels& kernels_;
  const ImageView& dst_;
  const ConstImageView& src_;
  const Composite& how_;
  FormatLayout src_order_;  // which reads the source in the order that the kernel needs
  LineFunction fast_ = nullptr;
  Line::Layout layout_ = Line::Layout::quads;
  bool converts_src_ = false;
  bool converts_dst_ = false;
  bool masks_by_opacity_ = false;
};

}  // namespace

void composite_on(const Target& target, const ImageView& dst, const ConstImageView& src,
                  const Composite& how) {
  check_request(dst, src, how);
  if (dst.width == 0 || dst.height == 0) return;
  if (!Lines(*target.kernels, dst, src, how).run()) composite_generally(dst, src, how);
}

}  // namespace optimized

void composite(const ImageView& dst, const ConstImageView& src, const Composite& how) {
  optimized::composite_on(optimized::supported_targets().front(), dst, src, how);
}

void blend(const ImageView& dst, const ConstImageView& src, const Blend& how) {
  composite(dst, src, {how.op, how.opacity});
}

}  // namespace pixoracle
