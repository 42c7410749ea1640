/* Holds a kernel to the calling convention, and undoes what it breaks. The program and the runner
 * share this. Each thread has its own state. */
#pragma once

#include <pixoracle/subject.h>

#include "oracle/hosting/runner/watch.h"

#ifdef __cplusplus
extern "C" {
#endif

#if defined(__x86_64__) && defined(__LP64__)
#define PIXORACLE_CPU "x86_64"
#define PIXORACLE_CHECKS_ABI 1
#elif defined(__aarch64__) && defined(__LP64__)
#define PIXORACLE_CPU "aarch64"
#define PIXORACLE_CHECKS_ABI 1
#elif defined(__riscv) && defined(__LP64__)
#define PIXORACLE_CPU "riscv64"
#ifdef __riscv_float_abi_double
#define PIXORACLE_CHECKS_ABI 1
#endif
#elif defined(__riscv)
#define PIXORACLE_CPU "riscv32"
#elif defined(__arm__)
#define PIXORACLE_CPU "arm"
#elif defined(__i386__)
#define PIXORACLE_CPU "i386"
#elif defined(__s390x__)
#define PIXORACLE_CPU "s390x"
#elif defined(__wasm32__)
#define PIXORACLE_CPU "wasm32"
#elif defined(__powerpc64__) && defined(__LITTLE_ENDIAN__)
#define PIXORACLE_CPU "ppc64le"
#elif defined(__powerpc64__)
#define PIXORACLE_CPU "ppc64"
#elif defined(__powerpc__)
#define PIXORACLE_CPU "ppc"
#elif defined(__loongarch64)
#define PIXORACLE_CPU "loongarch64"
#elif defined(__mips64)
#define PIXORACLE_CPU "mips64"
#elif defined(__mips__)
#define PIXORACLE_CPU "mips"
#else
#define PIXORACLE_CPU "other"
#endif
#ifndef PIXORACLE_CHECKS_ABI
#define PIXORACLE_CHECKS_ABI 0
#endif

enum {
  PIXORACLE_PROBED_ARGUMENTS = 24,
  PIXORACLE_WITH_PROBES = 1 << PIXORACLE_PROBED_ARGUMENTS,
  PIXORACLE_FAULTS_BYTES = 1024
};

const pixoracle_watch* pixoracle_abi_watch(void);

/* As the watch's checked(), for a function of integers and pointers alone. `narrow` has a bit for
 * each argument of up to 32 bits. */
pixoracle_function pixoracle_checked_integers(pixoracle_function function, size_t arguments,
                                              uint32_t narrow);

/* From now on, the narrow arguments that have their bit here get noise in their upper half. That
 * needs PIXORACLE_WITH_PROBES too. */
void pixoracle_set_noise(int32_t arguments);

/* Runs a kernel, and notes its faults beside those of the checked functions that it calls. */
int pixoracle_checked_run(const pixoracle_kernel* kernel, const pixoracle_request* request);

/* Writes those noted so far, as in "changes r15,changes rbx", and forgets them. `text` has
 * PIXORACLE_FAULTS_BYTES. */
void pixoracle_take_faults(char* text);

/* What says how the CPU rounds. */
typedef struct pixoracle_modes {
  uint64_t control;
  uint16_t x87_control;
} pixoracle_modes;

pixoracle_modes pixoracle_current_modes(void);
/* Also ends MMX. Returns a bit for each fault that it undid. */
uint64_t pixoracle_restore_modes(const pixoracle_modes* modes);

#ifdef __cplusplus
}
#endif
