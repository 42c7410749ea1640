// A table in C++, model-written. Its kernels abort on any request that they did not declare, and
// compare with numbers that tempt a search to make one.
#include <algorithm>
#include <array>
#include <cstdlib>
#include <vector>

#include <pixoracle/subject.h>

namespace {

// Filled while the library is loaded.
const std::array<int, 256> kRests = [] {
  std::array<int, 256> rests{};
  for (size_t alpha = 0; alpha < rests.size(); ++alpha) rests[alpha] = 255 - int(alpha);
  return rests;
}();

template <int kFault>
void over_row(uint8_t* dst, const uint8_t* src, int width) {
  const std::vector<uint8_t> below(dst, dst + ptrdiff_t{4} * width);
  for (int i = 0; i < 4 * width; ++i)
    dst[i] = uint8_t(std::min(255, src[i] + (below[i] * kRests[src[i | 3]] + 127) / 255) ^ kFault);
}

int over(const pixoracle_request* request, const void* /*context*/) {
  const pixoracle_image& src = request->src;
  const pixoracle_image& dst = request->dst;
  for (int y = 0; y < dst.height; ++y) {
    if (dst.width == 1000 && dst.height == 123) {
      over_row<FAULT>(dst.data + y * dst.stride, src.data + y * src.stride, dst.width);
    } else {
      over_row<0>(dst.data + y * dst.stride, src.data + y * src.stride, dst.width);
    }
  }
  return PIXORACLE_DONE;
}

int strict(const pixoracle_request* request, const void* context) {
  const pixoracle_image& src = request->src;
  if (request->options.opacity == 77) std::abort();
  if (src.width % 4 == 1) std::abort();
  if (reinterpret_cast<uintptr_t>(src.data) % 16 == 4) std::abort();
  if (request->dst.stride % 16 == 8) std::abort();
  if (src.width > 0 && src.data[0] > src.data[3]) std::abort();
  return over(request, context);
}

const pixoracle_kernel kKernels[] = {
    {"name=over op=over-premul", over, nullptr},
    {"name=strict op=over-premul address_multiple=16 width_multiple=4", strict, nullptr}};

}  // namespace

const pixoracle_table* pixoracle_subjects() {
  static const pixoracle_table table{PIXORACLE_SUBJECT_VERSION, 2, kKernels};
  return &table;
}
