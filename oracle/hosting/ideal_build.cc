#include "oracle/hosting/ideal_build.h"

#include <dlfcn.h>

#include <map>
#include <memory>

#include <fmt/format.h>

#include "oracle/hosting/compiler.h"
#include "oracle/hosting/ideal_text.h"
#include "oracle/subjects/selection.h"

namespace pixoracle {
namespace {

// A value is first worked out in 64 bits without reducing, which the compiler makes cheap. Only if
// that overflows is it done again in 128, in lowest terms.
constexpr const char* kFractions = R"(typedef long long Short;
typedef __int128 Long;
enum { kFine, kOverflow, kDivisionByZero };
static thread_local int fault;
static void fail(int why) { if (fault == kFine) fault = why; }
static Short times(Short x, Short y) { Short z; if (__builtin_mul_overflow(x, y, &z)) fail(kOverflow); return z; }
static Long times(Long x, Long y) {
  const double size = (double)x * (double)y;
  return size < 8e37 && size > -8e37 ? x * y : (fail(kOverflow), 1);
}
template <class Int> Int plus(Int x, Int y) { Int z; if (__builtin_add_overflow(x, y, &z)) fail(kOverflow); return z; }
static void reduce(Short&, Short&) {}
static void reduce(Long& n, Long& d) {
  Long x = n < 0 ? -n : n, y = d;
  while (y != 0) { const Long rest = x % y; x = y, y = rest; }
  if (x > 1) n /= x, d /= x;
}
template <class Int> struct Fraction {
  typedef Fraction Q;
  Int n, d;
  Fraction(Int top, Int bottom) : n(top), d(bottom) { reduce(n, d); }
  Fraction(bool holds) : n(holds), d(1) {}
  explicit operator bool() const { return n != 0; }
  friend Q operator+(Q x) { return x; }
  friend Q operator-(Q x) { return Q(times(x.n, Int(-1)), x.d); }
  friend Q operator!(Q x) { return x.n == 0; }
  friend Q operator+(Q x, Q y) {
    return x.d == y.d ? Q(plus(x.n, y.n), x.d) : Q(plus(times(x.n, y.d), times(y.n, x.d)), times(x.d, y.d));
  }
  friend Q operator-(Q x, Q y) { return x + -y; }
  friend Q operator*(Q x, Q y) { return Q(times(x.n, y.n), times(x.d, y.d)); }
  friend Q operator/(Q x, Q y) {
    if (y.n == 0) return fail(kDivisionByZero), x;
    return y.n < 0 ? -x * Q(y.d, (-y).n) : x * Q(y.d, y.n);
  }
  friend Q operator<(Q x, Q y) { return times(x.n, y.d) < times(y.n, x.d); }
  friend Q operator==(Q x, Q y) { return times(x.n, y.d) == times(y.n, x.d); }
  friend Q operator>(Q x, Q y) { return y < x; }
  friend Q operator<=(Q x, Q y) { return !(y < x); }
  friend Q operator>=(Q x, Q y) { return !(x < y); }
  friend Q operator!=(Q x, Q y) { return !(x == y); }
  friend Q min(Q x, Q y) { return y < x ? y : x; }
  friend Q max(Q x, Q y) { return x < y ? y : x; }
  friend Q abs(Q x) { return x.n < 0 ? -x : x; }
};
#define INPUTS const Q s(in[0], 1), sa(in[1], 1), d(in[2], 1), da(in[3], 1), k(in[4], 1), m(in[5], 1), \
  smax(in[6], 1), dmax(in[7], 1);
)";

constexpr const char* kEntryPoints = R"(
static const Short kLargestBottom = 1LL << 54;
extern "C" __attribute__((noinline)) int pixoracle_value(int is_alpha, const int* in, Long* terms) {
  fault = kFine;
  const Fraction<Long> value = is_alpha ? alpha<Fraction<Long> >(in) : colour<Fraction<Long> >(in);
  terms[0] = value.n, terms[1] = value.d;
  if (value.d >= kLargestBottom) fail(kOverflow);
  return fault;
}
extern "C" __attribute__((flatten)) long pixoracle_row(int channel, const unsigned* src, const unsigned* dst,
    const unsigned* mask, const int* shared, long size, double* values) {
  const int shift = 8 * channel, k = shared[4] & 255, smax = shared[6] & 255, dmax = shared[7] & 255;
  fault = kFine;
  for (long x = 0; x < size; ++x) {
    const int in[] = {int(src[x] >> shift & 255), int(src[x] >> 24), int(dst[x] >> shift & 255),
                      int(dst[x] >> 24), k, int(mask[x] >> shift & 255), smax, dmax};
    const Fraction<Short> value = channel == 3 ? alpha<Fraction<Short> >(in) : colour<Fraction<Short> >(in);
    values[x] = (double)value.n / (double)value.d;
    if (__builtin_expect(fault == kFine && value.d < kLargestBottom, 1)) continue;
    const int again[] = {in[0], in[1], in[2], in[3], k, in[5], smax, dmax};
    Long terms[2];
    if (pixoracle_value(channel == 3, again, terms) != kFine) return x;
    values[x] = (double)terms[0] / (double)terms[1];
  }
  return size;
}
)";

std::string function_text(const char* name, const char* flag, const std::string& code) {
  return fmt::format(
      "template <class Q> Q {}(const int* in) {{ INPUTS return\n#line 1 \"{}\"\n{};\n#line 1 "
      "\"glue\"\n}}\n",
      name, flag, code);
}

void* load_ideal(const std::string& source) {
  const TemporaryFolder folder;
  const std::string library = (folder.path() / "ideal.so").string();
  const CompilerCommand command = command_for({.glue = source, .glue_is_cxx = true}, {}, folder);
  try {
    run_tool(command.compiler + command.units.front().words +
                 Words{"-w", "-fwrapv", "-shared", "-fPIC", "-fno-semantic-interposition", "-o",
                       library},
             {{"c++", "g++"}});
  } catch (const BuildFailure& failure) {
    (void)std::fputs(failure.printed.c_str(), stderr);
    throw;
  }
  void* loaded = dlopen(library.c_str(), RTLD_NOW | RTLD_LOCAL);
  if (loaded != nullptr) return loaded;
  throw std::runtime_error(
      fmt::format("cannot load --ideal: {}; $CXX has to build for this machine", dlerror()));
}

class LoadedIdeal final : public Ideal {
 public:
  LoadedIdeal(const std::string& colour, const std::string& alpha) {
    colour_text = colour;
    alpha_text = alpha;
    const IdealText of_colour = read_ideal(colour, "--ideal");
    const IdealText of_alpha = read_ideal(alpha.empty() ? "0" : alpha, "--alpha-ideal");
    // For alpha, `s` and `d` are the alphas. One that names nothing is still judged.
    const unsigned alphas = (of_alpha.inputs & ~unsigned{kS | kD}) | (of_alpha.inputs & (kS | kD))
                                                                         << 1;
    info = {kUnlistedOp,      2,
            kIdealName,       "the expression of --ideal",
            of_colour.inputs, alpha.empty() ? 0 : alphas == 0 ? unsigned{kDa} : alphas};
    void* library =
        load_ideal(kFractions + function_text("colour", "--ideal", of_colour.code) +
                   function_text("alpha", "--alpha-ideal", of_alpha.code) + kEntryPoints);
    value_ = reinterpret_cast<decltype(value_)>(dlsym(library, "pixoracle_value"));
    row_ = reinterpret_cast<decltype(row_)>(dlsym(library, "pixoracle_row"));
  }

  [[nodiscard]] std::pair<__int128_t, std::int64_t> value(
      std::size_t channel, const BlendInputs& inputs) const override {
    std::array<__int128_t, 2> terms{};
    const int fault =
        value_(channel == kAlpha ? 1 : 0, listed(channel, inputs).data(), terms.data());
    if (fault == 0) return {terms[0], static_cast<std::int64_t>(terms[1])};
    std::string words;
    for (const InputInfo& input : kInputs) {
      if (((channel == kAlpha ? info.alpha_inputs : info.colour_inputs) & input.input) != 0)
        words += fmt::format(" {}={}", input.name, inputs.*input.member);
    }
    throw std::invalid_argument(fmt::format(
        "{} {} at{}, so there is no verdict; {}", channel == kAlpha ? "--alpha-ideal" : "--ideal",
        fault == 1 ? "overflows" : "divides by zero", words.empty() ? " every input" : words,
        fault == 1 ? "keep its terms below 2^126, and its value's denominator below 2^54"
                   : "say what it is there, as in 'sa == 0 ? 0 : s/sa'"));
  }

  void estimate(std::size_t channel, const Words& pixels, const BlendInputs& shared,
                std::span<double> values) const override {
    const long done = row_(static_cast<int>(channel), pixels.src, pixels.dst, pixels.mask,
                           listed(channel, shared).data(), std::ssize(values), values.data());
    if (done == std::ssize(values)) return;
    const auto level = [&](const std::uint32_t* row, std::size_t i) {
      return static_cast<int>(row[done] >> (8 * i) & 255);
    };
    // This throws, with the input.
    (void)value(channel,
                {level(pixels.src, channel), level(pixels.src, kAlpha), level(pixels.dst, channel),
                 level(pixels.dst, kAlpha), shared.k, level(pixels.mask, channel), shared.tops});
  }

 private:
  static std::array<int, 8> listed(std::size_t channel, const BlendInputs& in) {
    if (channel == kAlpha) return {in.sa, in.sa, in.da, in.da, in.k, in.m, in.tops.sa, in.tops.da};
    return {in.s, in.sa, in.d, in.da, in.k, in.m, in.tops.s, in.tops.d};
  }

  int (*value_)(int, const int*, __int128_t*);
  long (*row_)(int, const std::uint32_t*, const std::uint32_t*, const std::uint32_t*, const int*,
               long, double*);
};

}  // namespace

const Ideal& built_ideal(std::string colour, std::string alpha) {
  static std::map<std::pair<std::string, std::string>, std::unique_ptr<Ideal>> built;
  // A declaration is one line.
  for (std::string* text : {&colour, &alpha})
    std::ranges::replace_if(
        *text, [](char letter) { return letter == '\n' || letter == '\r'; }, ' ');
  std::unique_ptr<Ideal>& ideal = built[{colour, alpha}];
  if (!ideal) ideal = std::make_unique<LoadedIdeal>(colour, alpha);
  return *ideal;
}

}  // namespace pixoracle
