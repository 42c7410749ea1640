#ifndef _GNU_SOURCE
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): libc's own switch */
#endif
#include "oracle/hosting/runner/guarded_call.h"

#include <stdio.h>
#include <string.h>

#include "oracle/hosting/runner/abi_check.h"
#include "oracle/hosting/runner/guard_pages.h"

/* The margin is four of the widest vectors. The block is a multiple of every page size. */
enum { kMargin = 256, kBlock = 1 << 16 };

enum { kGuardBefore, kRoom, kGuardAfter, kZones };

typedef struct placed {
  const char* role;
  int first_place;     /* its lowest bit among the places */
  int allowed[kZones]; /* to the kernel, as for allow() */
  int is_bottom_up;
  pixoracle_image given; /* with its rows in the order that they have in memory */
  pixoracle_arena* arena;
  pixoracle_image copy;
  ptrdiff_t row_bytes;
  ptrdiff_t row_slack;
  ptrdiff_t size;
  ptrdiff_t before; /* canary bytes */
  ptrdiff_t after;
} placed;

static ptrdiff_t round_up(ptrdiff_t value, ptrdiff_t step) {
  return (value + step - 1) / step * step;
}
static ptrdiff_t smaller(ptrdiff_t left, ptrdiff_t right) { return left < right ? left : right; }
static uint8_t canary(ptrdiff_t at) { return (uint8_t)((uint32_t)at * 0x9E3779B1U >> 24); }
static uint8_t* room_of(const pixoracle_arena* arena) { return arena->mapping + arena->guard; }

void pixoracle_free_arena(pixoracle_arena* arena) {
  if (arena->mapping) unmap(arena->mapping, arena->room + 2 * arena->guard);
  memset(arena, 0, sizeof *arena);
}

static int make_room(pixoracle_arena* arena, size_t room, size_t guard) {
  if (arena->room >= room && arena->guard >= guard) return 1;
  pixoracle_free_arena(arena);
  void* mapping = map_closed(room + 2 * guard);
  if (!mapping) return 0;
  arena->mapping = (uint8_t*)mapping;
  arena->room = room;
  arena->guard = guard;
  return allow(room_of(arena), room, kWritable);
}

static int place(placed* image, const pixoracle_placement* placement, int32_t slack, int32_t gap,
                 ptrdiff_t alignment) {
  image->copy = image->given;
  image->row_bytes = (ptrdiff_t)image->copy.width * pixoracle_pixel_bytes(image->copy.format);
  image->copy.stride = round_up(image->row_bytes + image->row_slack + gap, alignment);
  image->size = image->copy.stride * (image->copy.height - 1) + image->row_bytes + image->row_slack;
  /* A guard is as wide as two rows, so that a step to the row past the last one lands in it. */
  if (!make_room(image->arena, (size_t)round_up(image->size + slack + alignment + kMargin, kBlock),
                 (size_t)round_up(2 * image->copy.stride + 1, kBlock))) {
    return 0;
  }
  const ptrdiff_t room = (ptrdiff_t)image->arena->room;
  const ptrdiff_t start = placement->guard_before ? round_up(slack, alignment)
                                                  : room - round_up(image->size + slack, alignment);
  image->copy.data = room_of(image->arena) + start;
  image->allowed[kGuardBefore] = image->allowed[kGuardAfter] = kClosed;
  image->allowed[kRoom] = kWritable;
  image->before = kHasGuards ? smaller(start, kMargin) : (ptrdiff_t)kMargin;
  image->after = kHasGuards ? smaller(room - start - image->size, kMargin) : (ptrdiff_t)kMargin;
  return 1;
}

/* Where the canaries after row `y` end. */
static ptrdiff_t gap_end(const placed* image, int32_t y) {
  return y + 1 < image->copy.height ? (y + 1) * image->copy.stride : image->size + image->after;
}

static void fill(const placed* image) {
  uint8_t* data = image->copy.data;
  for (ptrdiff_t at = -image->before; at < 0; ++at) data[at] = canary(at);
  for (int32_t y = 0; y < image->copy.height; ++y) {
    const ptrdiff_t row = y * image->copy.stride;
    const ptrdiff_t end = gap_end(image, y);
    if (image->row_bytes > 0)
      memcpy(data + row, image->given.data + y * image->given.stride, (size_t)image->row_bytes);
    for (ptrdiff_t at = row + image->row_bytes; at < end; ++at) data[at] = canary(at);
  }
}

/* What a call has touched so far. The message is of its first write, or else its first read. */
typedef struct strays {
  int fault;
  unsigned places;
  char* message;
} strays;

static void report(const placed* image, int fault, ptrdiff_t at, strays* found) {
  const char* verb = fault == PIXORACLE_READ_OUTSIDE ? "read" : "wrote";
  const int offset = (int)((uintptr_t)image->copy.data % 64);
  const long row = at < 0 || image->copy.stride == 0
                       ? 0
                       : (long)smaller(at / image->copy.stride, image->copy.height - 1);
  const long past = (long)(at - row * image->copy.stride - image->row_bytes) + 1;
  const int side = at < 0              ? PIXORACLE_BEFORE
                   : at >= image->size ? PIXORACLE_AFTER
                   : past > 0          ? PIXORACLE_BETWEEN_ROWS
                                       : PIXORACLE_INTO_PIXELS;
  const unsigned as_read = 1U << (side + image->first_place);
  /* Every write to a guard is first taken for a read. */
  found->places = fault == PIXORACLE_READ_OUTSIDE
                      ? found->places | as_read
                      : (found->places & ~as_read) | as_read << PIXORACLE_BY_WRITING;
  if (found->fault >= fault) return;
  found->fault = fault;
  const long shown_row = image->is_bottom_up ? image->copy.height - 1 - row : row;
  char where[80];
  if (at < 0) {
    snprintf(where, sizeof where, "byte %ld before the start", (long)-at);
  } else if (past > 0) {
    snprintf(where, sizeof where, "byte %ld past the end of row %ld", past, shown_row);
  } else {
    snprintf(where, sizeof where, "into row %ld", shown_row);
  }
  snprintf(found->message, PIXORACLE_MESSAGE_BYTES, "%s %s of the %s, which has byte offset %d",
           verb, where, image->role, offset);
}

static void check_canaries(const placed* image, ptrdiff_t at, ptrdiff_t end, strays* found) {
  while (at < end && image->copy.data[at] == canary(at)) ++at;
  if (at < end) report(image, PIXORACLE_WROTE_OUTSIDE, at, found);
}

static void check_bytes(const placed* image, int pixels_too, strays* found) {
  check_canaries(image, -image->before, 0, found);
  for (int32_t y = 0; y < image->copy.height; ++y) {
    const ptrdiff_t row = y * image->copy.stride;
    if (pixels_too && image->row_bytes > 0 &&
        memcmp(image->copy.data + row, image->given.data + y * image->given.stride,
               (size_t)image->row_bytes) != 0) {
      report(image, PIXORACLE_WROTE_OUTSIDE, row, found);
    }
    check_canaries(image, row + image->row_bytes + image->row_slack, gap_end(image, y), found);
  }
}

/* Notes a fault at `address`, and allows a little more there. Returns 0 if the address is in none
 * of the image's memory that is still closed. */
static int give_way(placed* image, const uint8_t* address, strays* found) {
  const pixoracle_arena* arena = image->arena;
  const uintptr_t into = (uintptr_t)address - (uintptr_t)arena->mapping;
  if (into >= arena->room + 2 * arena->guard) return 0;
  const int zone = (into >= arena->guard) + (into >= arena->guard + arena->room);
  int* allowed = &image->allowed[zone];
  if (*allowed == kWritable) return 0;
  report(image, *allowed == kClosed ? PIXORACLE_READ_OUTSIDE : PIXORACLE_WROTE_OUTSIDE,
         address - image->copy.data, found);
  *allowed = *allowed == kClosed ? kReadable : kWritable;
  if (zone != kRoom)
    allow(zone == kGuardBefore ? arena->mapping : room_of(arena) + arena->room, arena->guard,
          *allowed);
  return 1;
}

/* For the images that the kernel may only read. */
static void guard_inputs(const placed* images, int count, int access) {
  for (int i = 0; i < count; ++i) {
    if (images[i].allowed[kRoom] == kReadable)
      allow(room_of(images[i].arena), images[i].arena->room, access);
  }
}

static pixoracle_image turned(pixoracle_image image, int is_bottom_up) {
  if (!is_bottom_up) return image;
  image.data += image.stride * (image.height - 1);
  image.stride = -image.stride;
  return image;
}

int pixoracle_guarded_call(const pixoracle_kernel* kernel, const pixoracle_request* request,
                           const pixoracle_placement* placement,
                           const pixoracle_variation* variation, pixoracle_arena* arenas,
                           char* message) {
  const pixoracle_image* mask = pixoracle_mask_of(request);
  const int count = mask ? 3 : 2;
  const char* const roles[] = {"source", "destination", "mask"};
  const int places[] = {0, PIXORACLE_OF_DESTINATION, PIXORACLE_OF_MASK};
  const pixoracle_image* given[] = {&request->src, &request->dst, mask};
  const int32_t slacks[] = {placement->src_slack, placement->dst_slack, variation->mask_slack};
  const int32_t gaps[] = {placement->src_gap, placement->dst_gap, variation->mask_gap};
  const int32_t alignments[] = {placement->alignment, placement->alignment,
                                variation->mask_alignment};
  placed images[PIXORACLE_ARENAS];
  for (int i = 0; i < count; ++i) {
    images[i].role = roles[i];
    images[i].first_place = places[i];
    images[i].is_bottom_up = variation->bottom_up >> i & 1;
    images[i].given = turned(*given[i], images[i].is_bottom_up);
    images[i].arena = &arenas[i];
    images[i].row_slack = variation->row_slack;
    if (!place(&images[i], placement, slacks[i], gaps[i], alignments[i])) {
      snprintf(message, PIXORACLE_MESSAGE_BYTES, "there is no memory for the images");
      return PIXORACLE_OUT_OF_MEMORY;
    }
    if (i != 1 && placement->read_only_source && variation->row_slack == 0)
      images[i].allowed[kRoom] = kReadable;
  }
  const placed* src = &images[0];
  const placed* dst = &images[1];
  pixoracle_masked_request whole;
  pixoracle_request* moved = &whole.request;
  moved->options = request->options;
  moved->dst = turned(dst->copy, dst->is_bottom_up);
  moved->src = variation->in_place ? moved->dst : turned(src->copy, src->is_bottom_up);
  moved->src.format = request->src.format;
  if (request->options.solid) moved->src.stride = 0;
  if (mask) whole.mask = turned(images[2].copy, images[2].is_bottom_up);

  /* A fault does not say portably whether it was a read. So the call is made again with that guard
   * readable, and then writable; that also gives its result. The other guards stay closed, so that
   * one fault hides no other. */
  strays found = {0, 0, message};
  int status = PIXORACLE_DONE;
  for (;;) {
    for (int i = 0; i < count; ++i) fill(&images[i]);
    guard_inputs(images, count, kReadable);
    pixoracle_set_noise(variation->noisy_arguments);
    const int number = call(kernel, moved, &status);
    pixoracle_set_noise(0);
    guard_inputs(images, count, kWritable);
    if (number == 0) break;
    int gave_way = 0;
    for (int i = 0; i < count && !gave_way; ++i)
      gave_way = give_way(&images[i], fault_address, &found);
    if (gave_way) continue;
    /* An access that runs on through a whole guard is still best named by where it began. */
    if (!found.fault)
      snprintf(message, PIXORACLE_MESSAGE_BYTES, "the kernel died of signal %d (%s)", number,
               name_of_signal(number));
    status = PIXORACLE_CRASHED;
    break;
  }

  const int opened_guards = found.fault != 0;
  if (status != PIXORACLE_CRASHED && status != PIXORACLE_DECLINED) {
    check_bytes(dst, 0, &found);
    check_bytes(src, 1, &found);
    if (mask) check_bytes(&images[2], 1, &found);
    for (int32_t y = 0; y < dst->copy.height && dst->row_bytes > 0; ++y) {
      memcpy(dst->given.data + y * dst->given.stride, dst->copy.data + y * dst->copy.stride,
             (size_t)dst->row_bytes);
    }
    status = found.fault;
    if (found.fault) {
      const size_t length = strlen(message);
      snprintf(message + length, PIXORACLE_MESSAGE_BYTES - length, PIXORACLE_PLACES_KEY "%u",
               found.places);
    }
  }
  for (int i = 0; i < count && opened_guards; ++i) pixoracle_free_arena(&arenas[i]);
  return status;
}
