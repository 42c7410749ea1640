/* The messages of docs/protocol.md. Every number is a little-endian 32-bit integer. */
#pragma once

#include "oracle/hosting/runner/guarded_call.h"

#define PIXORACLE_GREETING_MAGIC "PXO1"
#define PIXORACLE_REQUEST_MAGIC "PXOQ"
#define PIXORACLE_REPLY_MAGIC "PXOA"

/* Then `bytes` of declarations, one to a line. */
typedef struct pixoracle_greeting {
  char magic[4];
  int32_t bytes;
} pixoracle_greeting;

/* Then the source's pixels, the destination's and any mask's, in rows without padding. */
typedef struct pixoracle_wire_request {
  char magic[4];
  int32_t fields; /* how many numbers follow */
  int32_t kernel; /* the line of the greeting, from 0 */
  int32_t src[3]; /* format, width, height */
  int32_t dst[3];
  pixoracle_placement placement;
  pixoracle_options options;
  pixoracle_variation variation; /* is sent to our own runner alone */
} pixoracle_wire_request;

/* In our own runner's message, this comes before any faults in the calling convention. */
#define PIXORACLE_ABI_KEY "\nabi="

/* Then `message_bytes` of text and, if the status has a result, the destination's pixels. */
typedef struct pixoracle_wire_reply {
  char magic[4];
  int32_t status;
  int32_t message_bytes;
} pixoracle_wire_reply;

static inline int pixoracle_has_result(int status) {
  return status == PIXORACLE_DONE || status == PIXORACLE_READ_OUTSIDE ||
         status == PIXORACLE_WROTE_OUTSIDE;
}
