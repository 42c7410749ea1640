/* Plain C in the shape of a vector loop: a body that takes several pixels at once, perhaps by a
 * shortcut, and a tail that takes the rest. */
#ifndef PIXORACLE_TESTS_FAULTY_VECTOR_H_
#define PIXORACLE_TESTS_FAULTY_VECTOR_H_

#include <stdbool.h>
#include <string.h>

#include "blend.h"
#include "fault.h"

/* Consecutive pixels of one row, of four bytes each. */
typedef struct {
  const pixoracle_request* request;
  uint8_t* dst;
  uint8_t* src;
  int count;
} Span;

typedef struct {
  int lanes;
  void (*body)(Span vector);
  void (*tail)(Span rest);
} Loop;

static inline Span part_of(Span span, int first, int count) {
  const ptrdiff_t offset = (ptrdiff_t)4 * first;
  return (Span){span.request, span.dst + offset, span.src + offset, count};
}

static inline void blend_span(Span span, Formula formula) {
  for (ptrdiff_t x = 0; x < span.count; ++x) {
    blend_pixel(&(Site){span.request, formula, span.dst + 4 * x, span.src + 4 * x, (int)x});
  }
}

static inline void exact_span(Span span) { blend_span(span, rounded); }

/* Copies a vector whose alphas are all 254 or more. */
static inline void copy_if_nearly_opaque(Span vector) {
  int common_bits = 255;
  for (int x = 0; x < vector.count; ++x) common_bits &= vector.src[4 * x + 3];
  if (common_bits >= (FAULTY ? 254 : 255)) {
    memcpy(vector.dst, vector.src, (size_t)4 * vector.count);
  } else {
    exact_span(vector);
  }
}

/* A near miss for round(x/255). The exact trick adds the 128 before it takes the inner shift. */
static inline int late_bias(int x) { return (x + (x >> 8) + 128) >> 8; }

/* over-premul, with a late bias in the destination's product. */
static inline int source_plus_late_bias(const Terms* t) {
  return FAULTY ? t->s + late_bias(t->d * t->d_weight) : rounded(t);
}

static inline int vector_loop(const pixoracle_request* request, const void* context) {
  const Loop* loop = context;
  const int width = request->dst.width;
  for (int y = 0; y < request->dst.height; ++y) {
    const Span row = {request, pixel_at(request->dst, 0, y), pixel_at(request->src, 0, y), width};
    int x = 0;
    for (; x + loop->lanes <= width; x += loop->lanes) loop->body(part_of(row, x, loop->lanes));
    loop->tail(part_of(row, x, width - x));
  }
  return PIXORACLE_DONE;
}

/* The last two fields of a table's row. */
#define LOOP(lanes, body, tail) vector_loop, (&(const Loop){lanes, body, tail})

#endif /* PIXORACLE_TESTS_FAULTY_VECTOR_H_ */
