/* Serves a table of kernels on stdin and stdout. `--runner` links this with the user's code, so it
 * needs only libc, and it compiles as C or C++. */
#ifndef _GNU_SOURCE
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): libc's own switch */
#endif
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "oracle/hosting/runner/protocol.h"

#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "the runner needs a little-endian CPU"
#endif

static void stop(const char* cause) {
  fprintf(stderr, "%s\n", cause);
  exit(2);
}

static void greet(const pixoracle_table* table, FILE* out) {
  static const char kGuarded[] = " guarded=yes\n";
  pixoracle_greeting greeting;
  memcpy(greeting.magic, PIXORACLE_GREETING_MAGIC, sizeof greeting.magic);
  greeting.bytes = 0;
  for (int32_t i = 0; i < table->count; ++i)
    greeting.bytes += (int32_t)(strlen(table->kernels[i].declaration) + strlen(kGuarded));
  fwrite(&greeting, sizeof greeting, 1, out);
  for (int32_t i = 0; i < table->count; ++i)
    fprintf(out, "%s%s", table->kernels[i].declaration, kGuarded);
  fflush(out);
}

/* Replaces the image of the last request. Returns the size in bytes. Without room for the pixels,
 * it reads past them and leaves no data. */
static size_t receive(const int32_t* shape, pixoracle_image* image) {
  image->format = shape[0];
  image->width = shape[1];
  image->height = shape[2];
  image->stride = (ptrdiff_t)image->width * pixoracle_pixel_bytes(image->format);
  const size_t size = (size_t)(image->stride * image->height);
  free(image->data);
  image->data = (uint8_t*)malloc(size + 1);
  size_t received = image->data ? fread(image->data, 1, size, stdin) : 0;
  while (received < size && getchar() != EOF) ++received;
  if (received < size) stop("the runner's input was cut off");
  return size;
}

static long long nanoseconds; /* that the last call took */

static long long now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec * 1000000000LL + time.tv_nsec;
}

static int run_timed(const pixoracle_request* request, const void* context) {
  const pixoracle_kernel* kernel = (const pixoracle_kernel*)context;
  const long long start = now();
  const int status = kernel->run(request, kernel->context);
  nanoseconds = now() - start + 1;
  return status;
}

int main(void) {
  /* What a kernel prints goes to stderr, and cannot be taken for a reply. */
  FILE* out = fdopen(dup(STDOUT_FILENO), "wb");
  if (!out || dup2(STDERR_FILENO, STDOUT_FILENO) < 0) stop("the runner has no standard output");
  setvbuf(stdout, NULL, _IONBF, 0);
  static char buffers[2][1 << 16];
  setvbuf(stdin, buffers[0], _IOFBF, sizeof buffers[0]);
  setvbuf(out, buffers[1], _IOFBF, sizeof buffers[1]);
  const pixoracle_table* table = pixoracle_subjects();
  if (!table || table->version != PIXORACLE_SUBJECT_VERSION || table->count < 1)
    stop("the table of kernels is empty, or of another version");
  pixoracle_catch_faults();
  greet(table, out);

  static pixoracle_arena arenas[2];
  static pixoracle_request request;
  pixoracle_wire_request wire;
  while (fread(&wire, sizeof wire, 1, stdin) == 1) {
    if (memcmp(wire.magic, PIXORACLE_REQUEST_MAGIC, sizeof wire.magic) != 0 || wire.kernel < 0 ||
        wire.kernel >= table->count) {
      stop("the runner got a malformed request; does the command pass bytes unchanged?");
    }
    request.options = wire.options;
    receive(wire.src, &request.src);
    const size_t dst_size = receive(wire.dst, &request.dst);
    char message[PIXORACLE_MESSAGE_BYTES] = "";
    pixoracle_wire_reply reply;
    memcpy(reply.magic, PIXORACLE_REPLY_MAGIC, sizeof reply.magic);
    const pixoracle_kernel timed = {"", run_timed, &table->kernels[wire.kernel]};
    if (request.src.data && request.dst.data) {
      reply.status = pixoracle_guarded_call(&timed, &request, &wire.placement, arenas, message);
    } else {
      reply.status = PIXORACLE_OUT_OF_MEMORY;
      snprintf(message, sizeof message, "the runner is out of memory");
    }
    if (reply.status == PIXORACLE_DONE)
      snprintf(message, sizeof message, "nanoseconds=%lld", nanoseconds);
    reply.message_bytes = (int32_t)strlen(message);
    fwrite(&reply, sizeof reply, 1, out);
    fputs(message, out);
    if (pixoracle_has_result(reply.status)) fwrite(request.dst.data, 1, dst_size, out);
    fflush(out);
  }
  return 0;
}
