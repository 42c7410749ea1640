/* Scalers with the right filter, which lose precision on the way. */
#include "fault.h"
#include "scale.h"

/* A step of a Scaler that is left out when the kernel is mended. */
#define WRONG(step) (FAULTY ? (step) : NULL)

/* The value is stored as a byte. */
static double as_byte(double value) { return half_up(value); }

/* The sample point is rounded to a sixteenth, so bilinear weights have 4 bits and still sum to 1.
 */
static long double phase_in_4_bits(const Axis* axis, int x) {
  return rintl(centre(axis, x) * 16) / 16;
}

/* The sample point is cut to 7 bits of fraction, as in pixman. */
static long double phase_in_7_bits(const Axis* axis, int x) {
  const int64_t steps = ((int64_t)2 * x + 1) * axis->from * 64 / axis->to;
  return steps / 128.0L;
}

/* Each weight is rounded to 6 bits of fraction on its own, so their sum may miss 1. */
static double weight_in_6_bits(const Axis* axis, double weight) {
  (void)axis;
  return rint(weight * 64) / 64;
}

static pixoracle_image premultiplied_copy(pixoracle_image src) {
  pixoracle_image copy = src;
  copy.stride = (ptrdiff_t)4 * src.width;
  copy.data = allocate(src.height, copy.stride);
  for (int y = 0; y < src.height; ++y) {
    for (int x = 0; x < src.width; ++x) {
      uint8_t* pixel = pixel_at(copy, x, y);
      copy_pixel(pixel, pixel_at(src, x, y));
      for (int c = 0; c < 3; ++c) pixel[c] = (uint8_t)((pixel[c] * pixel[3] + 127) / 255);
    }
  }
  return copy;
}

static void unpremultiply(pixoracle_image image) {
  for (int y = 0; y < image.height; ++y) {
    for (int x = 0; x < image.width; ++x) {
      uint8_t* pixel = pixel_at(image, x, y);
      for (int c = 0; c < 3; ++c) {
        pixel[c] = (uint8_t)(pixel[3] ? half_up(255.0 * pixel[c] / pixel[3]) : 0);
      }
    }
  }
}

/* Premultiplies to bytes, scales those to bytes, and divides by alpha, as Pillow does on RGBA. */
static int through_premultiplied_bytes(const pixoracle_request* request, const void* context) {
  const Scaler* scaler = context;
  if (!FAULTY) return scale(request, &(Scaler){scaler->filter, true, .edge = scaler->edge});
  pixoracle_request premultiplied = *request;
  premultiplied.src = premultiplied_copy(request->src);
  scale(&premultiplied, scaler);
  free(premultiplied.src.data);
  unpremultiply(request->dst);
  return PIXORACLE_DONE;
}

static double widened_tent(double v, double ratio) {
  return tent(ratio > 1 ? v / ratio : v, ratio);
}

static const Filter antialiased_bilinear = {widened_tent, 1, true};
static const Scaler plain = {.filter = &bilinear};
static const Scaler like_pillow = {
    .filter = &antialiased_bilinear, .edge = drop_edge, .between_passes = as_byte};

static const pixoracle_kernel kernels[] = {
    {INDEPENDENT "name=bilinear-bytes-between",
     SCALER(&bilinear, .between_passes = WRONG(as_byte))},
    {INDEPENDENT "name=area-bytes-between filter=area",
     SCALER(&area, .between_passes = WRONG(as_byte))},
    {STRAIGHT "name=premultiplied-bytes", through_premultiplied_bytes, &plain},
    {STRAIGHT "name=premultiplied-and-between antialias=yes edge=renormalize",
     through_premultiplied_bytes, &like_pillow},
    {INDEPENDENT "name=phase-in-4-bits", SCALER(&bilinear, .point = WRONG(phase_in_4_bits))},
    {INDEPENDENT "name=phase-in-7-bits", SCALER(&bilinear, .point = WRONG(phase_in_7_bits))},
    {INDEPENDENT "name=weights-in-6-bits filter=cubic",
     SCALER(&cubic, .stored_weight = WRONG(weight_in_6_bits))},
};

EXPORT_TABLE(kernels)
