/* Integer scalers that are exact but for a path that only some sizes take, on both axes at once. */
#include "fault.h"
#include "scale.h"

/* An output pixel reads `count` source pixels from `first`, which may lie outside the source. The
 * two at the ends have their own weights, and those between have the `inner` one. */
typedef struct {
  int first, count;
  int64_t head, inner, last;
} Window;

typedef Window (*WindowOf)(int x, int from, int to);

static int64_t weight_of(const Window* window, int tap) {
  return tap == 0 ? window->head : tap == window->count - 1 ? window->last : window->inner;
}

static int common_divisor(int a, int b) { return b ? common_divisor(b, a % b) : a; }

/* With the ratio in lowest terms, a source pixel is `to` units long and the footprint `from`. */
static Window area_window(int x, int from, int to) {
  const int64_t left = (int64_t)x * from;
  const int64_t right = left + from;
  const int64_t first = left / to;
  const int64_t last = (right - 1) / to;
  const int64_t head = first == last ? from : (first + 1) * to - left;
  return (Window){(int)first, (int)(last - first + 1), head, to, right - last * to};
}

static Window bilinear_window(int x, int from, int to) {
  const int64_t unit = (int64_t)2 * to;
  const int64_t point = ((int64_t)2 * x + 1) * from + to; /* a pixel on, to stay positive */
  return (Window){(int)(point / unit) - 1, 2, unit - point % unit, 0, point % unit};
}

static Window* windows_of(WindowOf window_of, int from, int to) {
  const int divisor = common_divisor(from, to);
  Window* windows = allocate(to, sizeof(Window));
  for (int x = 0; x < to; ++x) windows[x] = window_of(x, from / divisor, to / divisor);
  return windows;
}

/* One output pixel before its division. With straight alpha, colours are weighed by alpha too. */
typedef struct {
  uint64_t channel[4];
  uint64_t weight;
} Sums;

static Sums sums_of(pixoracle_image src, const Window* columns, const Window* rows, bool straight) {
  Sums sums = {{0}, 0};
  for (int j = 0; j < rows->count; ++j) {
    const uint8_t* row = pixel_at(src, 0, clamp_edge(rows->first + j, src.height));
    for (int i = 0; i < columns->count; ++i) {
      const uint8_t* pixel = row + (ptrdiff_t)4 * clamp_edge(columns->first + i, src.width);
      const uint64_t weight = weight_of(rows, j) * weight_of(columns, i);
      const uint64_t colour_weight = straight ? weight * pixel[3] : weight;
      for (int c = 0; c < 3; ++c) sums.channel[c] += colour_weight * pixel[c];
      sums.channel[3] += weight * pixel[3];
      sums.weight += weight;
    }
  }
  return sums;
}

static uint8_t rounded_quotient(uint64_t sum, uint64_t divisor) {
  return (uint8_t)(divisor ? (sum + divisor / 2) / divisor : 0);
}

typedef void (*Store)(const Sums* sums, uint8_t* pixel);

static void store_rounded(const Sums* sums, uint8_t* pixel) {
  for (int c = 0; c < 4; ++c) pixel[c] = rounded_quotient(sums->channel[c], sums->weight);
}

static void scale_rows(const pixoracle_request* request, WindowOf window_of, Store store_pixel,
                       int top, int bottom) {
  const bool straight = request->options.alpha == PIXORACLE_ALPHA_STRAIGHT;
  Window* columns = windows_of(window_of, request->src.width, request->dst.width);
  Window* rows = windows_of(window_of, request->src.height, request->dst.height);
  for (int y = top; y < bottom; ++y) {
    for (int x = 0; x < request->dst.width; ++x) {
      const Sums sums = sums_of(request->src, &columns[x], &rows[y], straight);
      store_pixel(&sums, pixel_at(request->dst, x, y));
    }
  }
  free(columns);
  free(rows);
}

static int scale_all(const pixoracle_request* request, WindowOf window_of, Store store_pixel) {
  scale_rows(request, window_of, store_pixel, 0, request->dst.height);
  return PIXORACLE_DONE;
}

/* The whole number that `to` is multiplied by to give `from`, or 0. */
static int whole_factor(int from, int to) { return to > 0 && from % to == 0 ? from / to : 0; }

static void store_from_16_bits(const Sums* sums, uint8_t* pixel) {
  for (int c = 0; c < 4; ++c) pixel[c] = rounded_quotient((uint16_t)sums->channel[c], sums->weight);
}

/* The path for whole factors sums in 16 bits, which a white box of 258 pixels overflows. */
static int box_sums_in_16_bits(const pixoracle_request* request, const void* context) {
  (void)context;
  const bool boxes = whole_factor(request->src.width, request->dst.width) > 1 &&
                     whole_factor(request->src.height, request->dst.height) > 1;
  return scale_all(request, area_window, FAULTY && boxes ? store_from_16_bits : store_rounded);
}

static void store_straight_from_32_bits(const Sums* sums, uint8_t* pixel) {
  const uint64_t mask = FAULTY ? UINT32_MAX : UINT64_MAX;
  const uint64_t alpha = sums->channel[3] & mask;
  for (int c = 0; c < 3; ++c) pixel[c] = rounded_quotient(sums->channel[c] & mask, alpha);
  pixel[3] = rounded_quotient(alpha, sums->weight);
}

/* Sums of weight * alpha * colour have 32 bits, which overflow once the weights pass 66,051. */
static int weighted_sums_in_32_bits(const pixoracle_request* request, const void* context) {
  (void)context;
  return scale_all(request, area_window, store_straight_from_32_bits);
}

static void store_truncated(const Sums* sums, uint8_t* pixel) {
  for (int c = 0; c < 4; ++c) pixel[c] = (uint8_t)(sums->channel[c] / sums->weight);
}

/* The path for a third on both axes truncates. */
static int third_truncates(const pixoracle_request* request, const void* context) {
  (void)context;
  const bool third = whole_factor(request->src.width, request->dst.width) == 3 &&
                     whole_factor(request->src.height, request->dst.height) == 3;
  return scale_all(request, area_window, FAULTY && third ? store_truncated : store_rounded);
}

/* The path for twice the size on both axes stores bytes between its passes. */
static int doubling_rounds_twice(const pixoracle_request* request, const void* context) {
  (void)context;
  const bool doubling = whole_factor(request->dst.width, request->src.width) == 2 &&
                        whole_factor(request->dst.height, request->src.height) == 2;
  if (!FAULTY || !doubling) return scale_all(request, bilinear_window, store_rounded);

  pixoracle_image middle = request->dst;
  middle.height = request->src.height;
  middle.stride = (ptrdiff_t)4 * middle.width;
  middle.data = allocate(middle.height, middle.stride);
  const pixoracle_request across = {middle, request->src, request->options};
  const pixoracle_request down = {request->dst, middle, request->options};
  scale_all(&across, bilinear_window, store_rounded);
  scale_all(&down, bilinear_window, store_rounded);
  free(middle.data);
  return PIXORACLE_DONE;
}

/* An output of a megapixel or more goes in 8 equal bands, and the rows left over are lost. */
static int bands_lose_remainder(const pixoracle_request* request, const void* context) {
  (void)context;
  const int height = request->dst.height;
  const int bands = (int64_t)request->dst.width * height >= 1 << 20 ? 8 : 1;
  const int band_height = height / bands;
  for (int band = 0; band < bands; ++band) {
    const int top = band * band_height;
    const int bottom = FAULTY || band < bands - 1 ? top + band_height : height;
    scale_rows(request, bilinear_window, store_rounded, top, bottom);
  }
  return PIXORACLE_DONE;
}

static const pixoracle_kernel kernels[] = {
    {INDEPENDENT "name=box-sums-in-16-bits filter=area", box_sums_in_16_bits, NULL},
    {STRAIGHT "name=weighted-sums-in-32-bits filter=area", weighted_sums_in_32_bits, NULL},
    {INDEPENDENT "name=third-truncates filter=area", third_truncates, NULL},
    {INDEPENDENT "name=doubling-rounds-twice", doubling_rounds_twice, NULL},
    {INDEPENDENT "name=bands-lose-remainder", bands_lose_remainder, NULL},
};

EXPORT_TABLE(kernels)
