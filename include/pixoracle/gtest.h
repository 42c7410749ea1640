// A GoogleTest matcher that checks a function, and prints the counterexample.
//
//   EXPECT_THAT(my_over, pixoracle::IsCorrect("--op over-premul --format bgra"));
//   EXPECT_THAT(my_zoom, pixoracle::IsCorrect("--filter area --contract faithful --effort quick"));
//   EXPECT_THAT(my_over_avx2, pixoracle::IsSameAs(my_over_c, "--op over-premul"));
//
// The function, or a lambda, has one of these signatures. See <pixoracle/check.h> for the flags.
//
//   void (uint8_t* dst, const uint8_t* src, size_t pixels)
//   void (uint8_t* dst, const uint8_t* src, size_t pixels, uint8_t opacity)
//   void (uint8_t* dst, const uint8_t* src, const uint8_t* mask, size_t pixels)  // with --mask
//   void (uint8_t* dst, const uint8_t* src, const uint8_t* mask, size_t pixels, uint8_t opacity)
//   void (uint8_t* dst, int dst_w, int dst_h, ptrdiff_t dst_stride,
//         const uint8_t* src, int src_w, int src_h, ptrdiff_t src_stride)
//
// With --solid, `src` points to the one pixel.
#ifndef PIXORACLE_GTEST_H_
#define PIXORACLE_GTEST_H_

#include <ostream>
#include <string>
#include <type_traits>
#include <utility>

#include <gmock/gmock.h>
#include <pixoracle/check.h>

namespace pixoracle {
namespace detail {

// `Rows` are the pointers that follow the destination's.
template <class Function, class... Rows>
inline constexpr bool kBlendsRows =
    std::is_invocable_v<const Function&, uint8_t*, Rows..., size_t> ||
    std::is_invocable_v<const Function&, uint8_t*, Rows..., size_t, uint8_t>;

template <class Function, class... Images>
void blend_rows(const Function& function, const pixoracle_request& request,
                const Images&... images) {
  const auto width = static_cast<size_t>(request.dst.width);
  for (int y = 0; y < request.dst.height; ++y) {
    const auto row = [y](const pixoracle_image& image) -> const uint8_t* {
      return image.data + y * image.stride;
    };
    uint8_t* dst = request.dst.data + y * request.dst.stride;
    if constexpr (std::is_invocable_v<const Function&, uint8_t*, decltype(row(images))...,
                                      size_t>) {
      function(dst, row(images)..., width);
    } else {
      function(dst, row(images)..., width, static_cast<uint8_t>(request.options.opacity));
    }
  }
}

template <class Function>
int call_function(const pixoracle_request* request, const void* context) {
  const Function& function = *static_cast<const Function*>(context);
  const auto& [dst, src, options] = *request;
  const pixoracle_image* mask = pixoracle_mask_of(request);
  if constexpr (kBlendsRows<Function, const uint8_t*>) {
    if (options.op == PIXORACLE_OP_SCALE || mask != nullptr) return PIXORACLE_DECLINED;
    blend_rows(function, *request, src);
  } else if constexpr (kBlendsRows<Function, const uint8_t*, const uint8_t*>) {
    if (mask == nullptr) return PIXORACLE_DECLINED;
    blend_rows(function, *request, src, *mask);
  } else {
    if (options.op != PIXORACLE_OP_SCALE) return PIXORACLE_DECLINED;
    function(dst.data, dst.width, dst.height, dst.stride, static_cast<const uint8_t*>(src.data),
             src.width, src.height, src.stride);
  }
  return PIXORACLE_DONE;
}

class CorrectnessMatcher {
 public:
  explicit CorrectnessMatcher(std::string flags) : flags_(std::move(flags)) {}

  template <class Function>
  bool MatchAndExplain(const Function& function, ::testing::MatchResultListener* listener) const {
    using Callable = std::conditional_t<std::is_function_v<Function>, Function*, const Function&>;
    const Callable callable = function;
    const Verdict verdict =
        check_kernel(call_function<std::remove_reference_t<Callable>>, &callable, flags_);
    *listener << "\n" << verdict.summary;
    return verdict.passed;
  }

  void DescribeTo(std::ostream* stream) const { *stream << "passes pixoracle check " << flags_; }
  void DescribeNegationTo(std::ostream* stream) const {
    *stream << "fails pixoracle check " << flags_;
  }

 private:
  std::string flags_;
};

template <class Twin>
class SamenessMatcher {
 public:
  SamenessMatcher(Twin twin, std::string flags)
      : twin_(std::move(twin)), flags_(std::move(flags)) {}

  template <class Function>
  bool MatchAndExplain(const Function& function, ::testing::MatchResultListener* listener) const {
    using Callable = std::conditional_t<std::is_function_v<Function>, Function*, const Function&>;
    const Callable callable = function;
    const Verdict verdict =
        compare_kernels({"", call_function<std::remove_reference_t<Callable>>, &callable},
                        {"", call_function<Twin>, &twin_}, flags_);
    *listener << "\n" << verdict.summary;
    return verdict.passed;
  }

  void DescribeTo(std::ostream* stream) const {
    *stream << "is the same as its twin under " << flags_;
  }
  void DescribeNegationTo(std::ostream* stream) const {
    *stream << "is not the same as its twin under " << flags_;
  }

 private:
  Twin twin_;
  std::string flags_;
};

}  // namespace detail

template <class Twin>
::testing::PolymorphicMatcher<detail::SamenessMatcher<Twin>> IsSameAs(Twin twin,
                                                                      std::string flags) {
  return ::testing::MakePolymorphicMatcher(
      detail::SamenessMatcher<Twin>(std::move(twin), std::move(flags)));
}

inline ::testing::PolymorphicMatcher<detail::CorrectnessMatcher> IsCorrect(std::string flags) {
  return ::testing::MakePolymorphicMatcher(detail::CorrectnessMatcher(std::move(flags)));
}

}  // namespace pixoracle

#endif  // PIXORACLE_GTEST_H_
