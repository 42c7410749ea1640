#include "oracle/hosting/glue.h"

#include <fmt/core.h>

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
                                const std::string& expression) {
  return fmt::format(
      R"(static inline uint8_t {}(const int s, const int sa, const int d, const int da, const int k) {{
  (void)s, (void)sa, (void)d, (void)da, (void)k;
  return (uint8_t)(int64_t)(
#line 1 "{}"
{}
#line 1 "{}"
);
#line 1 "glue"
}}
)",
      name, flag, expression, flag);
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
                            const FormatPair& formats, const std::string& declaration) {
  const FormatInfo& src = info_of(formats.src);
  const FormatInfo& dst = info_of(formats.dst);
  const auto byte = [](const char* pixel, int offset) {
    return offset < 0 ? "255" : fmt::format("{}[{}]", pixel, offset);
  };
  std::string body = fmt::format("const int sa = {}, da = {};\n", byte("in", src.byte_of(3)),
                                 byte("out", dst.byte_of(3)));
  for (std::size_t channel = 0; channel < colour_count(formats.dst); ++channel) {
    body += fmt::format("      out[{0}] = pixoracle_colour(in[{1}], sa, out[{0}], da, k);\n",
                        dst.byte_of(channel), src.byte_of(channel));
  }
  // As in the formulas, the alpha channel's own s and d are the alphas.
  if (alpha && dst.has_alpha())
    body += fmt::format("      out[{}] = pixoracle_alpha(sa, sa, da, da, k);\n", dst.byte_of(3));
  // Headers cost more to compile than all the rest, so the usual functions are the compiler's own.
  std::string text = "#include <pixoracle/subject.h>\n";
  for (const char* name :
       {"abs",    "fabs",    "floor",     "floorf",     "ceil",  "ceilf", "round",
        "roundf", "trunc",   "truncf",    "rint",       "rintf", "lrint", "lrintf",
        "lround", "lroundf", "nearbyint", "nearbyintf", "fma",   "fmaf",  "fmin",
        "fminf",  "fmax",    "fmaxf",     "sqrt",       "pow"}) {
    text += fmt::format("#define {0} __builtin_{0}\n", name);
  }
  text += expression_function("pixoracle_colour", "--expr", colour);
  if (alpha) text += expression_function("pixoracle_alpha", "--alpha-expr", *alpha);
  return text +
         fmt::format(
             R"(static int pixoracle_run_0(const pixoracle_request* request, const void* context) {{
  const int k = request->options.opacity;
  (void)context;
  for (int32_t y = 0; y < request->dst.height; ++y) {{
    const uint8_t* __restrict in = request->src.data + y * request->src.stride;
    uint8_t* __restrict out = request->dst.data + y * request->dst.stride;
    for (int32_t left = request->dst.width; left > 0; --left, in += {}, out += {}) {{
      {}    }}
  }}
  return PIXORACLE_DONE;
}}
)",
             src.bytes, dst.bytes, body) +
         table_glue({declaration});
}

}  // namespace pixoracle
