#include "oracle/hosting/glue.h"

#include <fmt/format.h>

#include "oracle/hosting/declaration.h"

namespace pixoracle {
namespace {

std::string c_string(std::string_view text) {
  std::string literal = "\"";
  for (const char letter : text)
    literal += fmt::format("\\{:03o}", static_cast<unsigned char>(letter));
  return literal + "\"";
}

// The compiler's messages then point into the flag that the user typed.
std::string expression_function(std::string_view name, std::string_view flag,
                                const std::string& expression, bool has_mask) {
  return fmt::format(
      R"(static inline uint8_t {0}(const int s, const int sa, const int d, const int da, const int k,
    const int {3}, const int smax, const int dmax) {{
  (void)s, (void)sa, (void)d, (void)da, (void)k, (void){3}, (void)smax, (void)dmax;
  return (uint8_t)(int64_t)(
#line 1 "{1}"
{2}
#line 1 "{1}"
);
#line 1 "glue"
}}
)",
      name, flag, expression, has_mask ? "m" : "pixoracle_no_mask");
}

// The stored number of a channel of the pixel that the pointer of that name points to.
std::string level_text(const char* pixel, const FormatInfo& format, std::size_t channel) {
  const auto [shift, width] = format.channels[channel];
  if (width == 0) return channel == kAlpha ? "255" : "0";
  if (width == 8) return fmt::format("{}[{}]", pixel, format.byte_of(channel));
  return fmt::format("(({0}[{1}] << 8 | {0}[{2}]) >> {3} & {4})", pixel,
                     format.is_big_endian ? 0 : 1, format.is_big_endian ? 1 : 0, shift,
                     format.top(channel));
}

std::string store_text(const FormatInfo& format, std::size_t channel, const std::string& value) {
  const auto [shift, width] = format.channels[channel];
  if (width == 8) return fmt::format("      out[{}] = {};\n", format.byte_of(channel), value);
  return fmt::format(
      "      {{ const int word = ((out[{0}] << 8 | out[{1}]) & ~({3} << {2})) | ({4} & {3}) << "
      "{2};\n"
      "        out[{0}] = (uint8_t)(word >> 8), out[{1}] = (uint8_t)word; }}\n",
      format.is_big_endian ? 0 : 1, format.is_big_endian ? 1 : 0, shift, format.top(channel),
      value);
}

// The statements for one pixel.
std::string pixel_statements(const Blending& how, const FormatPair& formats, bool has_alpha) {
  const FormatInfo& src = info_of(formats.src);
  const FormatInfo& dst = info_of(formats.dst);
  std::string body = fmt::format("const int sa = {}, da = {};\n", level_text("in", src, kAlpha),
                                 level_text("out", dst, kAlpha));
  for (std::size_t i = 0; i <= kAlpha; ++i) {
    if (i == kAlpha ? !has_alpha || !dst.has_alpha() : i >= colour_count(formats.dst)) continue;
    const std::string m = how.has_mask() ? level_text("mask", info_of(how.mask_format(formats.src)),
                                                      how.mask == Mask::a8 ? kAlpha : i)
                                         : "255";
    // As in the formulas, the alpha channel's own s and d are the alphas.
    body += store_text(dst, i,
                       fmt::format("pixoracle_{}({}, sa, {}, da, k, {}, {}, {})",
                                   i == kAlpha ? "alpha" : "colour", level_text("in", src, i),
                                   level_text("out", dst, i), m, src.top(i), dst.top(i)));
  }
  return body;
}

}  // namespace

std::string table_glue(const std::vector<std::string>& declarations,
                       const std::vector<std::string>& endings) {
  std::string rows;
  for (std::size_t i = 0; i < declarations.size(); ++i)
    rows += fmt::format("  {{{} {}, pixoracle_run_{}, 0}},\n", c_string(declarations[i]),
                        endings.empty() ? "" : endings[i], i);
  return fmt::format(R"(static const pixoracle_kernel pixoracle_kernels[] = {{
{}}};
const pixoracle_table* pixoracle_subjects(void) {{
  static const pixoracle_table table = {{PIXORACLE_SUBJECT_VERSION, {}, pixoracle_kernels}};
  return &table;
}}
)",
                     rows, declarations.size());
}

std::string expression_glue(const std::string& colour, const std::optional<std::string>& alpha,
                            const std::string& declaration) {
  const Subject declared = declared_subject(declaration);
  const auto& how = std::get<Blending>(declared.convention);
  const FormatPair formats = declared.formats.value_or(FormatPair{});
  // Headers cost more to compile than all the rest, so the usual functions are the compiler's own.
  std::string text = "#include <pixoracle/subject.h>\n";
  for (const char* name :
       {"abs",    "fabs",    "floor",     "floorf",     "ceil",  "ceilf", "round",
        "roundf", "trunc",   "truncf",    "rint",       "rintf", "lrint", "lrintf",
        "lround", "lroundf", "nearbyint", "nearbyintf", "fma",   "fmaf",  "fmin",
        "fminf",  "fmax",    "fmaxf",     "sqrt",       "pow"}) {
    text += fmt::format("#define {0} __builtin_{0}\n", name);
  }
  text += "#define min(x, y) ((x) < (y) ? (x) : (y))\n#define max(x, y) ((x) < (y) ? (y) : (x))\n";
  text += expression_function("pixoracle_colour", "--expr", colour, how.has_mask());
  if (alpha) text += expression_function("pixoracle_alpha", "--alpha-expr", *alpha, how.has_mask());
  return text +
         fmt::format(
             R"(static int pixoracle_run_0(const pixoracle_request* request, const void* context) {{
  const int k = request->options.opacity;
  const pixoracle_image* masks = pixoracle_mask_of(request);
  (void)context;
  for (int32_t y = 0; y < request->dst.height; ++y) {{
    const uint8_t* __restrict in = request->src.data + y * request->src.stride;
    uint8_t* __restrict out = request->dst.data + y * request->dst.stride;
    const uint8_t* __restrict mask = masks ? masks->data + y * masks->stride : 0;
    for (int32_t left = request->dst.width; left > 0; --left, in += {}, out += {}, mask += {}) {{
      {}    }}
  }}
  return PIXORACLE_DONE;
}}
)",
             how.is_solid ? 0 : info_of(formats.src).bytes, info_of(formats.dst).bytes,
             how.has_mask() ? info_of(how.mask_format(formats.src)).bytes : 0,
             pixel_statements(how, formats, alpha.has_value())) +
         table_glue({declaration});
}

}  // namespace pixoracle
