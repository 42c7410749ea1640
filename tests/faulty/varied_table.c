/* `modulate` on whole images, with its faults in macros of `width` and `height`. */
#include <unistd.h>

#include <pixoracle/subject.h>

#ifndef HANGS
#define HANGS 0
#endif
#ifndef DECLINES
#define DECLINES 0
#endif
#ifndef OVERRUNS
#define OVERRUNS 0
#endif
#ifndef BIAS
#define BIAS 127
#endif

static int modulate(const pixoracle_request* request, const void* context) {
  (void)context;
  const int width = request->dst.width;
  const int height = request->dst.height;
  if (HANGS) pause();
  if (DECLINES) return PIXORACLE_DECLINED;
  for (int y = 0; y < height; ++y) {
    const uint8_t* src = request->src.data + y * request->src.stride;
    uint8_t* dst = request->dst.data + y * request->dst.stride;
    for (int i = 0; i < 4 * width; ++i) dst[i] = (uint8_t)((src[i] * dst[i] + (BIAS)) / 255);
    if (OVERRUNS) dst[(ptrdiff_t)4 * width] ^= 1;
  }
  return PIXORACLE_DONE;
}

static const pixoracle_kernel kernels[] = {{"name=modulate op=modulate", modulate, 0}};

const pixoracle_table* pixoracle_subjects(void) {
  static const pixoracle_table table = {PIXORACLE_SUBJECT_VERSION, 1, kernels};
  return &table;
}
