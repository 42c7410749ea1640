/* Calls a kernel on copies of its images that lie against guard pages, among canary bytes. The
 * program and the runner share this, so it is C that also compiles as C++, and needs only libc. */
#pragma once

#include <pixoracle/subject.h>

#ifdef __cplusplus
extern "C" {
#endif

/* These follow PIXORACLE_DONE and PIXORACLE_DECLINED. After the first two, there is a result. */
enum pixoracle_fault {
  PIXORACLE_READ_OUTSIDE = 2,
  PIXORACLE_WROTE_OUTSIDE,
  PIXORACLE_CRASHED,
  PIXORACLE_OUT_OF_MEMORY
};

enum { PIXORACLE_MESSAGE_BYTES = 160 };

/* The message of a read or a write ends with this and a number, which has a bit for every place
 * that the call touched: the side, plus those of the three offsets that apply. */
#define PIXORACLE_PLACES_KEY " places="
enum {
  PIXORACLE_BEFORE,
  PIXORACLE_AFTER,
  PIXORACLE_BETWEEN_ROWS,
  PIXORACLE_INTO_PIXELS,
  PIXORACLE_OF_DESTINATION = 4,
  PIXORACLE_BY_WRITING = 8,
  PIXORACLE_OF_MASK = 16
};

enum { PIXORACLE_ARENAS = 3 };

typedef struct pixoracle_placement {
  int32_t guard_before; /* the guard page that matters is before the images, not after them */
  int32_t src_slack;    /* bytes between the image and that page */
  int32_t dst_slack;
  int32_t src_gap; /* bytes after each row */
  int32_t dst_gap;
  int32_t alignment; /* of addresses and strides, which slack and gaps are raised to */
  int32_t read_only_source;
} pixoracle_placement;

/* What only some kernels are given. */
typedef struct pixoracle_variation {
  int32_t row_slack;       /* bytes after each row that the kernel may read and write */
  int32_t in_place;        /* the destination is the source too */
  int32_t bottom_up;       /* bit 0 for the source, 1 for the destination and 2 for the mask */
  int32_t noisy_arguments; /* for pixoracle_set_noise() */
  int32_t mask_format;     /* for a runner, which gets only the mask's bytes */
  int32_t mask_slack;
  int32_t mask_gap;
  int32_t mask_alignment;
} pixoracle_variation;

/* Memory between two guards, kept from call to call. It starts as all zeros. */
typedef struct pixoracle_arena {
  uint8_t* mapping;
  size_t guard;
  size_t room;
} pixoracle_arena;

/* Once in a process, before the first call. Signals outside a call keep their old handling. */
void pixoracle_catch_faults(void);

/* Returns a status or a fault. A fault comes with a message. The arenas are for one thread. */
int pixoracle_guarded_call(const pixoracle_kernel* kernel, const pixoracle_request* request,
                           const pixoracle_placement* placement,
                           const pixoracle_variation* variation, pixoracle_arena* arenas,
                           char* message);

void pixoracle_free_arena(pixoracle_arena* arena);

#ifdef __cplusplus
}
#endif
