// Uses every public name of 0.1's kernel headers and of subject.h, as a program of that time might.
#include <array>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <optional>
#include <stdexcept>
#include <string_view>
#include <type_traits>
#include <vector>

#include <pixoracle/blend.h>
#include <pixoracle/fraction.h>
#include <pixoracle/image.h>
#include <pixoracle/scale.h>
#include <pixoracle/subject.h>

namespace px = pixoracle;

namespace {

template <class... Enum>
constexpr bool count_from_zero(Enum... values) {
  int expected = 0;
  return ((static_cast<int>(values) == expected++) && ...);
}

static_assert(count_from_zero(px::Format::rgba, px::Format::bgra, px::Format::argb,
                              px::Format::abgr, px::Format::rgbx, px::Format::bgrx, px::Format::rgb,
                              px::Format::bgr, px::Format::gray));
static_assert(count_from_zero(px::BlendOp::modulate, px::BlendOp::premultiply,
                              px::BlendOp::unpremultiply, px::BlendOp::lerp,
                              px::BlendOp::over_opaque, px::BlendOp::over_mixed,
                              px::BlendOp::over_premul, px::BlendOp::over_straight));
static_assert(count_from_zero(px::Filter::nearest, px::Filter::area, px::Filter::bilinear,
                              px::Filter::cubic, px::Filter::lanczos, px::Filter::pixops_bilinear,
                              px::Filter::pixops_hyper, px::Filter::hyper, px::Filter::trilinear));
static_assert(count_from_zero(px::Align::center, px::Align::corner, px::Align::ends));
static_assert(count_from_zero(px::Edge::clamp, px::Edge::renormalize, px::Edge::zero,
                              px::Edge::no_write, px::Edge::fill_zero, px::Edge::op_nearest,
                              px::Edge::extend, px::Edge::padded));
static_assert(count_from_zero(px::AlphaMode::straight, px::AlphaMode::independent));
static_assert(count_from_zero(px::ScaleBlend::src, px::ScaleBlend::over,
                              px::ScaleBlend::over_clear));

template <class... Enum>
constexpr bool kAreBytes = (std::is_same_v<std::underlying_type_t<Enum>, std::uint8_t> && ...);
static_assert(kAreBytes<px::Format, px::BlendOp, px::Filter, px::Align, px::Edge, px::AlphaMode,
                        px::ScaleBlend>);

static_assert(count_from_zero(PIXORACLE_OP_MODULATE, PIXORACLE_OP_PREMULTIPLY,
                              PIXORACLE_OP_UNPREMULTIPLY, PIXORACLE_OP_LERP,
                              PIXORACLE_OP_OVER_OPAQUE, PIXORACLE_OP_OVER_MIXED,
                              PIXORACLE_OP_OVER_PREMUL, PIXORACLE_OP_OVER_STRAIGHT));
static_assert(pixoracle_op{PIXORACLE_OP_SCALE} == 256);
static_assert(count_from_zero<pixoracle_format>(PIXORACLE_FORMAT_RGBA, PIXORACLE_FORMAT_BGRA,
                                                PIXORACLE_FORMAT_ARGB, PIXORACLE_FORMAT_ABGR,
                                                PIXORACLE_FORMAT_RGBX, PIXORACLE_FORMAT_BGRX,
                                                PIXORACLE_FORMAT_RGB, PIXORACLE_FORMAT_BGR,
                                                PIXORACLE_FORMAT_GRAY));
static_assert(count_from_zero<pixoracle_filter>(
    PIXORACLE_FILTER_NEAREST, PIXORACLE_FILTER_AREA, PIXORACLE_FILTER_BILINEAR,
    PIXORACLE_FILTER_CUBIC, PIXORACLE_FILTER_LANCZOS, PIXORACLE_FILTER_PIXOPS_BILINEAR,
    PIXORACLE_FILTER_PIXOPS_HYPER, PIXORACLE_FILTER_HYPER, PIXORACLE_FILTER_TRILINEAR));
static_assert(count_from_zero<pixoracle_align>(PIXORACLE_ALIGN_CENTER, PIXORACLE_ALIGN_CORNER,
                                               PIXORACLE_ALIGN_ENDS));
static_assert(count_from_zero<pixoracle_edge>(PIXORACLE_EDGE_CLAMP, PIXORACLE_EDGE_RENORMALIZE,
                                              PIXORACLE_EDGE_ZERO, PIXORACLE_EDGE_NO_WRITE,
                                              PIXORACLE_EDGE_FILL_ZERO, PIXORACLE_EDGE_OP_NEAREST,
                                              PIXORACLE_EDGE_EXTEND, PIXORACLE_EDGE_PADDED));
static_assert(count_from_zero<pixoracle_alpha>(PIXORACLE_ALPHA_STRAIGHT,
                                               PIXORACLE_ALPHA_INDEPENDENT));
static_assert(count_from_zero<pixoracle_blend>(PIXORACLE_BLEND_SRC, PIXORACLE_BLEND_OVER,
                                               PIXORACLE_BLEND_OVER_CLEAR));
static_assert(count_from_zero<pixoracle_status>(PIXORACLE_DONE, PIXORACLE_DECLINED));
static_assert(PIXORACLE_SUBJECT_VERSION >= 1);

#define FIELD(type, name, offset, size) \
  static_assert(offsetof(type, name) == (offset) && sizeof(type::name) == (size))

constexpr std::size_t kWord = sizeof(void*);
constexpr std::size_t kImage = kWord == 8 ? 32 : 20;
static_assert(sizeof(pixoracle_image) == kImage);
FIELD(pixoracle_image, data, 0, kWord);
FIELD(pixoracle_image, stride, kWord, kWord);
FIELD(pixoracle_image, format, 2 * kWord, 4);
FIELD(pixoracle_image, width, 2 * kWord + 4, 4);
FIELD(pixoracle_image, height, 2 * kWord + 8, 4);

// subject.h lets this one grow at its end.
static_assert(sizeof(pixoracle_options) >= 128);
FIELD(pixoracle_options, op, 0, 4);
FIELD(pixoracle_options, opacity, 4, 4);
FIELD(pixoracle_options, filter, 8, 4);
FIELD(pixoracle_options, cubic_a, 12, 8);
FIELD(pixoracle_options, lanczos_lobes, 20, 4);
FIELD(pixoracle_options, antialias, 24, 4);
FIELD(pixoracle_options, align, 28, 4);
FIELD(pixoracle_options, edge, 32, 4);
FIELD(pixoracle_options, padding, 36, 16);
FIELD(pixoracle_options, alpha, 52, 4);
FIELD(pixoracle_options, blend, 56, 4);
FIELD(pixoracle_options, zoom_x, 60, 8);
FIELD(pixoracle_options, zoom_y, 68, 8);
FIELD(pixoracle_options, translate_x, 76, 8);
FIELD(pixoracle_options, translate_y, 84, 8);
FIELD(pixoracle_options, rect, 92, 16);
FIELD(pixoracle_options, checker, 108, 20);

FIELD(pixoracle_request, dst, 0, kImage);
FIELD(pixoracle_request, src, kImage, kImage);
static_assert(offsetof(pixoracle_request, options) == 2 * kImage);

static_assert(sizeof(pixoracle_kernel) == 3 * kWord);
FIELD(pixoracle_kernel, declaration, 0, kWord);
FIELD(pixoracle_kernel, run, kWord, kWord);
FIELD(pixoracle_kernel, context, 2 * kWord, kWord);

static_assert(sizeof(pixoracle_table) == 8 + kWord);
FIELD(pixoracle_table, version, 0, 4);
FIELD(pixoracle_table, count, 4, 4);
static_assert(offsetof(pixoracle_table, kernels) == 8);

static_assert(px::kMaxSide >= 1 << 20 && px::kMaxPixels >= 1 << 28);
static_assert(px::Fraction{1, 2} == px::Fraction{.numerator = 2, .denominator = 4});
static_assert(px::Fraction{3} != px::Fraction{} && px::Fraction{3}.denominator == 1);

// The name spells the layout.
constexpr bool is_laid_out_as(px::Format format, std::string_view letters) {
  const px::FormatLayout& layout = px::layout_of(format);
  const auto& [name, bytes, offset] = layout;
  const auto place = [&](char letter) { return static_cast<int>(letters.find(letter)); };
  return name == letters && bytes == static_cast<int>(letters.size()) &&
         offset == std::array{place('r'), place('g'), place('b'), place('a')} &&
         layout.has_alpha() == (place('a') >= 0);
}
static_assert(is_laid_out_as(px::Format::rgba, "rgba") && is_laid_out_as(px::Format::bgra, "bgra"));
static_assert(is_laid_out_as(px::Format::argb, "argb") && is_laid_out_as(px::Format::abgr, "abgr"));
static_assert(is_laid_out_as(px::Format::rgbx, "rgbx") && is_laid_out_as(px::Format::bgrx, "bgrx"));
static_assert(is_laid_out_as(px::Format::rgb, "rgb") && is_laid_out_as(px::Format::bgr, "bgr"));
constexpr px::FormatLayout kGray{.name = "gray", .bytes = 1, .offset = {0, 0, 0, -1}};
static_assert(px::layout_of(px::Format::gray).name == kGray.name &&
              px::layout_of(px::Format::gray).bytes == kGray.bytes &&
              px::layout_of(px::Format::gray).offset == kGray.offset);
static_assert(!px::FormatLayout{"rgb", 3, {0, 1, 2, -1}}.has_alpha());

int failures = 0;

void expect(bool holds, int line) {
  if (holds) return;
  std::fprintf(stderr, "client.cc:%d does not hold\n", line);
  ++failures;
}
#define EXPECT(...) expect((__VA_ARGS__), __LINE__)

using Bytes = std::vector<std::uint8_t>;

void use_views() {
  Bytes bytes(24);
  const px::ImageView view{
      .data = bytes.data(), .width = 3, .height = 2, .stride = 12, .format = px::Format::bgr};
  const px::ConstImageView converted = view;
  const px::ConstImageView upside_down{
      .data = view.row(1), .width = 3, .height = 2, .stride = -12, .format = px::Format::bgr};
  EXPECT(view.row(1) == &bytes[12] && upside_down.row(1) == bytes.data());
  const auto is_whole = [&](const auto& image) {
    const auto& [data, width, height, stride, format] = image;
    return data == bytes.data() && width == 3 && height == 2 && stride == 12 &&
           format == px::Format::bgr;
  };
  EXPECT(is_whole(view) && is_whole(converted));
  EXPECT(px::ImageView{}.format == px::Format::rgba && px::ConstImageView{}.data == nullptr);
}

void use_defaults() {
  // Options grow at their end, so they are read by name and not unpacked.
  EXPECT(px::Blend{}.op == px::BlendOp::over_straight && px::Blend{}.opacity == 255);
  const px::Scale how;
  EXPECT(how.filter == px::Filter::bilinear && how.cubic_a == px::Fraction{-1, 2} &&
         how.lanczos_lobes == 3 && !how.antialias);
  EXPECT(how.align == px::Align::center && !how.zoom && !how.rect && how.edge == px::Edge::clamp &&
         !how.checker);
  EXPECT(how.translate.x == px::Fraction{0} && how.translate.y == px::Fraction{0} &&
         how.padding.left == 0);
  EXPECT(how.alpha == px::AlphaMode::straight && how.blend == px::ScaleBlend::src &&
         how.opacity == 255);
  const auto [size, colours, x, y] = px::Checker{};
  EXPECT(size == 8 && colours[0] == 0x999999 && colours[1] == 0x666666 && x == 0 && y == 0);
}

void expect_every_field(const px::Scale& how) {
  EXPECT(how.filter == px::Filter::cubic && how.lanczos_lobes == 2 && how.antialias);
  const auto [numerator, denominator] = how.cubic_a;
  EXPECT(numerator == -3 && denominator == 4 && how.align == px::Align::corner);
  const auto [across, down] = how.zoom.value_or(px::FractionXY{});
  EXPECT(across == px::Fraction{3, 2} && down == px::Fraction{5, 4});
  EXPECT(how.translate.x == px::Fraction{40} && how.translate.y == px::Fraction{25, 2});
  const auto [x, y, width, height] = how.rect.value_or(px::Rect{});
  EXPECT(x == 1 && y == 2 && width == 3 && height == 4 && how.edge == px::Edge::padded);
  const auto [left, top, right, bottom] = how.padding;
  EXPECT(left == 5 && top == 6 && right == 7 && bottom == 8);
  EXPECT(how.alpha == px::AlphaMode::independent && how.blend == px::ScaleBlend::over);
  const px::Checker board = how.checker.value_or(px::Checker{});
  EXPECT(how.opacity == 9 && board.size == 10 && board.colours[1] == 12 && board.x == 13 &&
         board.y == 14);
}

void use_initialisers() {
  expect_every_field({px::Filter::cubic,
                      {-3, 4},
                      2,
                      true,
                      px::Align::corner,
                      px::FractionXY{{3, 2}, {5, 4}},
                      {{40}, {25, 2}},
                      px::Rect{1, 2, 3, 4},
                      px::Edge::padded,
                      {5, 6, 7, 8},
                      px::AlphaMode::independent,
                      px::ScaleBlend::over,
                      9,
                      px::Checker{10, {11, 12}, 13, 14}});
  expect_every_field({.filter = px::Filter::cubic,
                      .cubic_a = {-3, 4},
                      .lanczos_lobes = 2,
                      .antialias = true,
                      .align = px::Align::corner,
                      .zoom = {{{3, 2}, {5, 4}}},
                      .translate = {.x = {40}, .y = {25, 2}},
                      .rect = px::Rect{.x = 1, .y = 2, .width = 3, .height = 4},
                      .edge = px::Edge::padded,
                      .padding = {.left = 5, .top = 6, .right = 7, .bottom = 8},
                      .alpha = px::AlphaMode::independent,
                      .blend = px::ScaleBlend::over,
                      .opacity = 9,
                      .checker = px::Checker{.size = 10, .colours = {11, 12}, .x = 13, .y = 14}});
}

// Taking their addresses with `auto` also shows that neither has gained an overload.
constexpr auto kBlend = &px::blend;
constexpr auto kScale = &px::scale;

Bytes blended(Bytes dst, const Bytes& src, const px::Blend& how) {
  kBlend({dst.data(), 1, 1, 4}, {src.data(), 1, 1, 4, px::Format::rgba}, how);
  return dst;
}

Bytes scaled(Bytes dst, const Bytes& src, const px::Scale& how) {
  const int to = static_cast<int>(dst.size());
  const int from = static_cast<int>(src.size());
  kScale({dst.data(), to, 1, to, px::Format::gray}, {src.data(), from, 1, from, px::Format::gray},
         how);
  return dst;
}

template <class Call>
bool is_refused(const Call& call) {
  try {
    call();
  } catch (const std::invalid_argument&) {
    return true;
  }
  return false;
}

// The answers follow from docs/formulas.md and docs/scaling.md, as each comment shows.
void use_kernels() {
  // 79297/1147, 61184/1147, 64 and 36704/255
  EXPECT(blended({16, 32, 64, 128}, {255, 128, 64, 32}, {}) == Bytes{69, 53, 64, 144});
  // A fifth of the way: 51, 80, 160.4 and 255
  EXPECT(blended({0, 100, 200, 255}, {255, 0, 2, 255}, {px::BlendOp::lerp, 51}) ==
         Bytes{51, 80, 160, 255});
  // 255 * 11 / 66 is 42.5, and a tie goes up.
  EXPECT(blended(Bytes(4), {11, 0, 66, 66}, {.op = px::BlendOp::unpremultiply, .opacity = 255}) ==
         Bytes{43, 0, 255, 66});
  // 0, 63.75, 191.25 and 255
  EXPECT(scaled(Bytes(4), {0, 255}, {}) == Bytes{0, 64, 191, 255});
  // 30/3 and 302/3
  EXPECT(scaled(Bytes(2), {0, 10, 20, 100, 101, 101}, {px::Filter::area}) == Bytes{10, 101});
  // Thirds of 90, of which the first lies outside the rectangle
  EXPECT(scaled({7, 7, 7, 7}, {0, 90}, {.align = px::Align::ends, .rect = px::Rect{1, 0, 3, 1}}) ==
         Bytes{7, 30, 60, 90});
  EXPECT(is_refused(
      [] { scaled(Bytes(1), {0}, {.filter = px::Filter::lanczos, .lanczos_lobes = 0}); }));
  EXPECT(is_refused([] {
    Bytes bytes(12);
    px::blend({bytes.data(), 1, 1, 4}, {&bytes[4], 2, 1, 8}, {});
  }));
}

int decline_gray(const pixoracle_request* request, const void* /*context*/) {
  const auto& [dst, src, options] = *request;
  const auto& [data, stride, format, width, height] = dst;
  return pixoracle_pixel_bytes(format) == 1 ? PIXORACLE_DECLINED : PIXORACLE_DONE;
}

void use_table() {
  const auto [version, count, kernels] = *pixoracle_subjects();
  const auto [declaration, run, context] = kernels[0];
  const pixoracle_request request{{nullptr, 0, PIXORACLE_FORMAT_GRAY, 0, 0}, {}, {}};
  EXPECT(count == 1 && run(&request, context) == PIXORACLE_DECLINED);
  std::int32_t format = 0;
  for (const int bytes : {4, 4, 4, 4, 4, 4, 3, 3, 1})
    EXPECT(pixoracle_pixel_bytes(format++) == bytes);
}

}  // namespace

const pixoracle_table* pixoracle_subjects() {
  static const pixoracle_kernel kernels[] = {{"op=lerp takes=format", decline_gray, nullptr}};
  static const pixoracle_table table = {PIXORACLE_SUBJECT_VERSION, 1, kernels};
  return &table;
}

int main() {
  use_views();
  use_defaults();
  use_initialisers();
  use_kernels();
  use_table();
  return failures == 0 ? 0 : 1;
}
