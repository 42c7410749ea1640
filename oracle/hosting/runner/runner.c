/* Serves a table of kernels on stdin and stdout. `--runner` links this with the user's code, so it
 * needs only libc, and it compiles as C or C++. */
#ifndef _GNU_SOURCE
#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): libc's own switch */
#endif
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "oracle/hosting/runner/abi_check.h"
#include "oracle/hosting/runner/protocol.h"

#ifdef __cplusplus
extern "C" {
#endif
/* A user's own table has none. */
extern const pixoracle_watch* pixoracle_watcher __attribute__((weak));
#ifdef __cplusplus
}
#endif

static void stop(const char* cause) {
  fprintf(stderr, "%s\n", cause);
  exit(2);
}

/* What a kernel prints goes to stderr, and cannot be taken for a reply. */
#ifdef __wasm__
#include <sys/uio.h>

/* WASI cannot copy a descriptor, so this stands in for what stdio writes with. */
#ifdef __cplusplus
extern "C"
#endif
    ssize_t
    writev(int descriptor, const struct iovec* pieces, int count) {
  int first = 0;
  while (first + 1 < count && pieces[first].iov_len == 0) ++first;
  return write(descriptor == STDOUT_FILENO ? STDERR_FILENO : descriptor, pieces[first].iov_base,
               pieces[first].iov_len);
}
static int take_stdout(void) { return STDOUT_FILENO; }
#else
static int take_stdout(void) {
  const int copy = dup(STDOUT_FILENO);
  if (copy < 0 || dup2(STDERR_FILENO, STDOUT_FILENO) < 0) stop("the runner has no standard output");
  return copy;
}
#endif

/* Small pieces go out together, since each write wakes the other side. */
static struct {
  int descriptor;
  size_t size;
  char bytes[1 << 16];
} out;

static void write_out(const char* bytes, size_t size) {
  while (size > 0) {
    const ssize_t count = write(out.descriptor, bytes, size);
    if (count < 0 && errno != EINTR) stop("the runner's output was closed");
    if (count > 0) bytes += count, size -= (size_t)count;
  }
}

static void flush_out(void) {
  write_out(out.bytes, out.size);
  out.size = 0;
}

static void send_bytes(const void* bytes, size_t size) {
  if (out.size + size <= sizeof out.bytes) {
    memcpy(out.bytes + out.size, bytes, size);
    out.size += size;
    return;
  }
  flush_out();
  write_out((const char*)bytes, size);
}

static void send_text(const char* text) { send_bytes(text, strlen(text)); }

/* Between this CPU's byte order and the protocol's, for the numbers after a header's magic. */
static void swap_numbers(void* header, size_t size) {
  if (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__) return;
  for (size_t at = 4; at < size; at += 4) {
    uint32_t number = 0;
    memcpy(&number, (char*)header + at, 4);
    number = __builtin_bswap32(number);
    memcpy((char*)header + at, &number, 4);
  }
}

static void greet(const pixoracle_table* table) {
  const char* const ending = PIXORACLE_CHECKS_ABI
                                 ? " guarded=yes cpu=" PIXORACLE_CPU "\n"
                                 : " guarded=yes cpu=" PIXORACLE_CPU
                                   " abi_note='it was not tested but for the rounding mode, since "
                                   "that needs x86-64, AArch64 or 64-bit RISC-V'\n";
  pixoracle_greeting greeting;
  memcpy(greeting.magic, PIXORACLE_GREETING_MAGIC, sizeof greeting.magic);
  greeting.bytes = 0;
  for (int32_t i = 0; i < table->count; ++i)
    greeting.bytes += (int32_t)(strlen(table->kernels[i].declaration) + strlen(ending));
  swap_numbers(&greeting, sizeof greeting);
  send_bytes(&greeting, sizeof greeting);
  for (int32_t i = 0; i < table->count; ++i) {
    send_text(table->kernels[i].declaration);
    send_text(ending);
  }
  flush_out();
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
  const int status = pixoracle_checked_run(kernel, request);
  nanoseconds = now() - start + 1;
  return status;
}

static void answer(const pixoracle_kernel* kernel, const pixoracle_wire_request* wire) {
  static pixoracle_arena arenas[PIXORACLE_ARENAS];
  static pixoracle_masked_request whole;
  pixoracle_request* request = &whole.request;
  request->options = wire->options;
  receive(wire->src, &request->src);
  const size_t dst_size = receive(wire->dst, &request->dst);
  const int32_t mask_shape[] = {wire->variation.mask_format, wire->dst[1], wire->dst[2]};
  if (wire->options.mask) receive(mask_shape, &whole.mask);
  char message[PIXORACLE_MESSAGE_BYTES] = "the runner is out of memory";
  int status = PIXORACLE_OUT_OF_MEMORY;
  if (request->src.data && request->dst.data && (!wire->options.mask || whole.mask.data)) {
    const pixoracle_kernel timed = {"", run_timed, kernel};
    message[0] = '\0';
    status = pixoracle_guarded_call(&timed, request, &wire->placement, &wire->variation, arenas,
                                    message);
  }
  if (status == PIXORACLE_DONE) snprintf(message, sizeof message, "nanoseconds=%lld", nanoseconds);
  char faults[PIXORACLE_FAULTS_BYTES];
  pixoracle_take_faults(faults);
  const char* key = faults[0] != '\0' ? PIXORACLE_ABI_KEY : "";

  pixoracle_wire_reply reply;
  memcpy(reply.magic, PIXORACLE_REPLY_MAGIC, sizeof reply.magic);
  reply.status = status;
  reply.message_bytes = (int32_t)(strlen(message) + strlen(key) + strlen(faults));
  swap_numbers(&reply, sizeof reply);
  send_bytes(&reply, sizeof reply);
  send_text(message);
  send_text(key);
  send_text(faults);
  if (pixoracle_has_result(status)) send_bytes(request->dst.data, dst_size);
  flush_out();
}

int main(void) {
  out.descriptor = take_stdout();
  setvbuf(stdout, NULL, _IONBF, 0);
  static char buffer[1 << 16];
  setvbuf(stdin, buffer, _IOFBF, sizeof buffer);
  const pixoracle_table* table = pixoracle_subjects();
  if (!table || table->version != PIXORACLE_SUBJECT_VERSION || table->count < 1)
    stop("the table of kernels is empty, or of another version");
  if (&pixoracle_watcher) pixoracle_watcher = pixoracle_abi_watch();
  pixoracle_catch_faults();
  greet(table);

  pixoracle_wire_request wire;
  while (fread(&wire, sizeof wire, 1, stdin) == 1) {
    swap_numbers(&wire, sizeof wire);
    if (memcmp(wire.magic, PIXORACLE_REQUEST_MAGIC, sizeof wire.magic) != 0 || wire.kernel < 0 ||
        wire.kernel >= table->count) {
      stop("the runner got a malformed request; does the command pass bytes unchanged?");
    }
    answer(&table->kernels[wire.kernel], &wire);
  }
  return 0;
}
