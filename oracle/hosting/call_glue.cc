#include "oracle/hosting/call_glue.h"

#include <stdexcept>

#include <fmt/format.h>

#include "oracle/hosting/call_text.h"
#include "oracle/hosting/declaration.h"
#include "oracle/hosting/glue.h"
#include "oracle/hosting/runner/abi_check.h"

namespace pixoracle {
namespace {

// The build renames any table of the user's own, and the glue's takes its place.
constexpr const char* kGlueStart = R"(#include <pixoracle/subject.h>
#include "oracle/hosting/runner/watch.h"
#undef pixoracle_subjects
#define PIXORACLE_PASTE(left, right) left##right
#define PIXORACLE_JOIN(left, right) PIXORACLE_PASTE(left, right)
#pragma GCC diagnostic ignored "-Wpragmas"
#pragma GCC diagnostic ignored "-Wunknown-warning-option"
#pragma GCC diagnostic ignored "-Wconstant-conversion"
#pragma GCC diagnostic ignored "-Wconversion"
#pragma GCC diagnostic ignored "-Wdeprecated-non-prototype"
#pragma GCC diagnostic ignored "-Wimplicit-const-int-float-conversion"
#pragma GCC diagnostic ignored "-Woverflow"
#pragma GCC diagnostic ignored "-Wsign-conversion"
#pragma GCC diagnostic ignored "-Wunused-parameter"
#pragma GCC diagnostic ignored "-Wunused-result"
#ifdef __cplusplus
#define PIXORACLE_EXTERN extern "C"
#else
#define PIXORACLE_EXTERN extern
#pragma GCC diagnostic ignored "-Wincompatible-pointer-types"
#pragma GCC diagnostic ignored "-Wpointer-sign"
#endif
PIXORACLE_EXTERN __attribute__((visibility("default"))) const pixoracle_table* pixoracle_subjects(void);
PIXORACLE_EXTERN __attribute__((visibility("default"))) const pixoracle_watch* pixoracle_watcher;
const pixoracle_watch* pixoracle_watcher;
)";

constexpr const char* kSolidColour =
    R"(static inline uint32_t pixoracle_color_of(const pixoracle_image* image) {
  const int bytes = pixoracle_pixel_bytes(image->format);
  uint32_t color = 0;
  int i;
  for (i = 0; i < bytes; ++i)
    color = color << 8 | image->data[__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? i : bytes - 1 - i];
  return color;
}
)";

constexpr const char* kConvertingPointer = R"(struct pixoracle_pointer {
  uint8_t* bytes;
  pixoracle_pointer(uint8_t* address) : bytes(address) {}
  template <class Pixel> operator Pixel*() const { return (Pixel*)(void*)bytes; }
  template <class Count> pixoracle_pointer operator+(Count count) const { return bytes + count; }
  template <class Count> pixoracle_pointer operator-(Count count) const { return bytes - count; }
  template <class Count> pixoracle_pointer& operator+=(Count count) { return *this = bytes + count; }
  template <class Count> uint8_t& operator[](Count at) const { return bytes[at]; }
  uint8_t& operator*() const { return *bytes; }
};
)";

// PROBED gives a mark in place of an integer, and WORDS the room that an argument takes.
constexpr const char* kProbesInC = R"(#define PIXORACLE_PROBED(probe, place, x) \
  __builtin_choose_expr(__builtin_classify_type(x) == 1, PIXORACLE_MARK(probe, place), (x))
#define PIXORACLE_WORDS(x) ((sizeof(1 ? (x) : (x)) + 7) / 8)
)";
constexpr const char* kProbesInCxx = R"(#include <type_traits>
template <long long kMark> struct pixoracle_mark {
  template <class Parameter> operator Parameter() const { return (Parameter)kMark; }
};
template <long long kMark, class T> pixoracle_mark<kMark> pixoracle_marked(T&&, std::true_type) { return {}; }
template <long long kMark, class T> T&& pixoracle_marked(T&& x, std::false_type) { return static_cast<T&&>(x); }
#define PIXORACLE_TYPE(x) typename std::decay<decltype(x)>::type
#define PIXORACLE_PROBED(probe, place, x) \
  pixoracle_marked<PIXORACLE_MARK(probe, place)>(x, std::is_integral<PIXORACLE_TYPE(x)>())
#define PIXORACLE_WORDS(x) ((sizeof(PIXORACLE_TYPE(x)) + 7) / 8)
)";

// The call, made through the watch. The other CPUs have no check, and may mind the casts.
std::string checked_call(const Invocation& call, std::string_view as_typed,
                         const std::string& condition = "1") {
  const auto listed = [&](const char* separator, const auto& text_of) {
    std::string list;
    for (std::size_t i = 0; i < call.arguments.size(); ++i)
      list += (i == 0 ? "" : separator) + text_of(i, "(" + call.arguments[i] + ")");
    return list;
  };
  const std::string cast = fmt::format("(__typeof__(&*({})))", call.callee);
  const auto probe = [&](int number) {
    return fmt::format(
        "(void)({}pixoracle_watcher->probes[{}])({})", cast, number,
        listed(", ", [&](std::size_t place, const std::string& argument) {
          // A zero may stand for a pointer.
          return place >= PIXORACLE_PROBED_ARGUMENTS || argument == "(0)" || argument == "(NULL)"
                     ? argument
                     : fmt::format("PIXORACLE_PROBED({}, {}, {})", number, place, argument);
        }));
  };
  return fmt::format(
      "\n#if (defined(__x86_64__) || defined(__aarch64__) || defined(__riscv)) && {}\n"
      "(pixoracle_probes ? ({}, {}) : (void)0,\n"
      " ({}pixoracle_watcher->checked((pixoracle_function)({}), {}, {}))({}))\n#else\n{}\n#endif\n",
      condition, probe(0), probe(1), cast, call.callee, call.arguments.size(),
      listed(" + ", [](std::size_t, const std::string& x) { return "PIXORACLE_WORDS(" + x + ")"; }),
      listed(", ", [](std::size_t, const std::string& x) { return x; }), as_typed);
}

class KernelGlue {
 public:
  KernelGlue(const UserCall& call, const Subject& declared, const GlueStyle& style)
      : call_(call),
        declared_(declared),
        style_(style),
        is_scaler_(declared.convention.scale() != nullptr) {
    if (call.is_symbol) {
      describe_symbol();
    } else {
      describe_call();
    }
  }

  [[nodiscard]] std::string code(std::size_t number) const {
    const std::string_view prefix = call_.is_symbol ? "pixoracle_" : "";
    const bool converts =
        style_.has_converting_pointers && !mentions(call_.text, "reinterpret_cast");
    std::string parameters;
    std::string values;
    const auto add = [&](std::string_view type, std::string_view name, std::string_view value) {
      parameters += fmt::format(", {} {}{}", type, prefix, name);
      values += fmt::format(", {}", value);
    };
    add(converts ? "pixoracle_pointer" : "uint8_t*", "dst", "r->dst.data + y * r->dst.stride");
    add(converts ? "pixoracle_pointer" : "uint8_t*", "src", "r->src.data + y * r->src.stride");
    add("int", "width", "r->dst.width");
    add("int", "height", is_per_row_ ? "1" : "r->dst.height");
    add("ptrdiff_t", "dst_stride", "r->dst.stride");
    add("ptrdiff_t", "src_stride", "r->src.stride");
    if (!is_scaler_) add("int", "n", "r->dst.width");
    if (is_scaler_) add("int", "src_width", "r->src.width");
    if (is_scaler_) add("int", "src_height", "r->src.height");
    add("int", "k", "r->options.opacity");
    if (declared_.convention.has_mask()) {
      add(converts ? "pixoracle_pointer" : "uint8_t*", "mask",
          "pixoracle_mask_of(r)->data + y * pixoracle_mask_of(r)->stride");
      add("ptrdiff_t", "mask_stride", "pixoracle_mask_of(r)->stride");
    }
    if (declared_.convention.is_solid()) add("uint32_t", "color", "pixoracle_color_of(&r->src)");
    return fmt::format(R"({0}static inline void pixoracle_call_{1}(int pixoracle_probes{2}) {{ {{
#line 1 "{3}"
{4}
#line 1 "{3}"
; }} }}
#line 1 "glue"
static int pixoracle_run_{1}(const pixoracle_request* r, const void* context) {{
  const int probes = pixoracle_watcher->wants_probes();
  int32_t y;
{5}  for (y = 0; y < {6}; ++y) pixoracle_call_{1}(probes{7});
  return PIXORACLE_DONE;
}}
)",
                       declarations_, number, parameters, call_.is_symbol ? "--symbol" : "--call",
                       statements_, copying_, is_per_row_ ? "r->dst.height" : "1", values);
  }

  // Defines that macro as the words which only the preprocessor can decide on.
  [[nodiscard]] std::string late_words(const std::string& macro) const {
    return fmt::format("#if {0}\n#define {1} \" abi_note='{2}'\"\n#else\n#define {1}\n#endif\n",
                       is_untested_, macro, kOnlyAround);
  }

  // More words for its declaration.
  [[nodiscard]] std::string words() const {
    return (!call_.is_symbol && reads_variable(call_.text, "k") ? " takes=opacity" : "") +
           (abi_note_.empty() ? "" : " abi_note=" + shell_quoted(abi_note_));
  }

 private:
  void describe_symbol() {
    const bool with_opacity = declared_.takes_opacity() || declared_.takes.contains("opacity");
    Invocation call{
        0, 0, call_.text, {"pixoracle_dst", "pixoracle_src", "(size_t)pixoracle_n"}, true};
    std::string parameters = "uint8_t*, const uint8_t*, size_t";
    if (declared_.convention.has_mask()) {
      call.arguments.insert(call.arguments.begin() + 2, "pixoracle_mask");
      parameters = "uint8_t*, const uint8_t*, const uint8_t*, size_t";
    }
    if (is_scaler_) {
      call.arguments = {"pixoracle_dst",        "pixoracle_width",     "pixoracle_height",
                        "pixoracle_dst_stride", "pixoracle_src",       "pixoracle_src_width",
                        "pixoracle_src_height", "pixoracle_src_stride"};
      parameters = "uint8_t*, int, int, ptrdiff_t, const uint8_t*, int, int, ptrdiff_t";
    } else if (with_opacity) {
      call.arguments.emplace_back("(uint8_t)pixoracle_k");
      parameters += ", uint8_t";
    }
    if (style_.declares_symbols)
      declarations_ = fmt::format("PIXORACLE_EXTERN void {}({});\n", call_.text, parameters);
    is_per_row_ = !is_scaler_;
    statements_ = fmt::format("({})({})", call_.text,
                              join({call.arguments.begin(), call.arguments.end()}, ", "));
    if (style_.checks_abi) {
      statements_ = checked_call(call, statements_);
    } else {
      abi_note_ = kOnlyAround;
    }
  }

  void describe_call() {
    const std::string& text = call_.text;
    if (!mentions(text, "dst")) {
      throw std::invalid_argument(
          fmt::format("the call '{}' does not name dst, so it has no result; {}", text,
                      variables_of(declared_)));
    }
    if (declared_.convention.has_mask() && !mentions(text, "mask")) {
      throw std::invalid_argument(fmt::format(
          "the call '{}' does not name mask; give it that pointer, or drop --mask", text));
    }
    is_per_row_ = !is_scaler_ && mentions(text, "n");
    // A number where a pointer belongs is a slip in the call, and no fault of the kernel.
    declarations_ =
        "#include <string.h>\n#ifndef __cplusplus\n#pragma GCC diagnostic error "
        "\"-Wint-conversion\"\n#endif\n";
    const Blending* blend = declared_.convention.blend();
    if (blend != nullptr && !blend->reads_destination() && !blend->is_solid &&
        !mentions(text, "src"))
      copy_source_first();
    std::size_t done = 0;
    bool is_checked = false;
    for (const Invocation& call : invocations_in(text)) {
      if (style_.declares_callees && is_function_name(call.callee) &&
          !declares_function(text, call.callee)) {
        declarations_ += fmt::format("extern void {}();\n", call.callee);
        abi_note_ =
            "the upper halves of the arguments were not tested, since nothing declares their "
            "types; name a header with --include";
      }
      if (!style_.checks_abi || !call.can_be_repeated()) continue;
      statements_ +=
          text.substr(done, call.begin - done) +
          checked_call(call, text.substr(call.begin, call.end - call.begin), unless_macro(call));
      done = call.end;
      is_checked = true;
    }
    statements_ += text.substr(done);
    if (!is_checked || !std::ranges::all_of(invocations_in(text), &Invocation::can_be_repeated))
      abi_note_ = kOnlyAround;
  }

  // A macro with arguments has to be expanded, even where a function has its name too. Such a name
  // is not replaced when it stands alone, which tells it from a macro that only renames.
  std::string unless_macro(const Invocation& call) {
    if (!is_function_name(call.callee) || call.callee.find(':') != std::string::npos) return "1";
    const std::string is_macro =
        fmt::format("(defined({0}) && PIXORACLE_JOIN(PIXORACLE_IS_, {0}))", call.callee);
    declarations_ += fmt::format("#define PIXORACLE_IS_{} 1\n", call.callee);
    if (call.takes_images) is_untested_ += " || " + is_macro;
    return "!" + is_macro;
  }

  void copy_source_first() {
    const FormatPair formats = declared_.formats.value_or(FormatPair{});
    if (formats.src != formats.dst) {
      throw std::invalid_argument(
          fmt::format("the call '{}' does not name src, so it works in place and has one format; "
                      "drop --dst-format",
                      call_.text));
    }
    copying_ = fmt::format(
        "  for (y = 0; y < r->dst.height; ++y)\n"
        "    memmove(r->dst.data + y * r->dst.stride, r->src.data + y * r->src.stride,\n"
        "            (size_t)r->dst.width * {});\n",
        info_of(formats.dst).bytes);
  }

  static constexpr const char* kOnlyAround =
      "only the floating-point mode and MMX state were tested in full, since the call is not of "
      "one plain function "
      "whose address can be taken";

  const UserCall& call_;
  const Subject& declared_;
  const GlueStyle& style_;
  bool is_scaler_;
  bool is_per_row_ = false;
  std::string declarations_;
  std::string copying_;
  std::string statements_;
  std::string abi_note_;
  std::string is_untested_ = "0";  // for #if
};

}  // namespace

std::string call_glue(const std::vector<UserCall>& calls, const std::string& declaration,
                      const GlueStyle& style) {
  const Subject declared = declared_subject(declaration);
  std::string text = kGlueStart;
  if (declared.convention.is_solid()) text += kSolidColour;
  if (style.has_converting_pointers) text += kConvertingPointer;
  if (style.checks_abi) text += style.is_cxx ? kProbesInCxx : kProbesInC;
  std::vector<std::string> lines;
  std::vector<std::string> endings;
  for (const UserCall& call : calls) {
    const KernelGlue kernel(call, declared, style);
    endings.push_back(fmt::format("PIXORACLE_WORDS_OF_{}", lines.size()));
    text += kernel.code(lines.size()) + kernel.late_words(endings.back());
    lines.push_back(fmt::format("{} name={}{}", declaration, lines.size(), kernel.words()));
  }
  return text + table_glue(lines, endings);
}

std::string variables_of(const Subject& declared) {
  return fmt::format(
      "a call can name the pointers dst and src, the ints {}, and dst_stride and src_stride in "
      "bytes; with --mask also mask and mask_stride, and with --solid also color",
      declared.convention.scale() != nullptr
          ? "width, height, src_width, src_height and k (the opacity)"
          : "n (the pixels of one row), width, height and k (the opacity)");
}

}  // namespace pixoracle
