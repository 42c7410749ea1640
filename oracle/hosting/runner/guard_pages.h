/* What guarded_call.c needs of the system: memory that can be closed, and a way back from a fault.
 * Only that file includes this. */
#pragma once

#include "oracle/hosting/runner/abi_check.h"
#include "oracle/hosting/runner/guarded_call.h"

static __thread uint8_t* volatile fault_address;

#ifdef __wasm__
/* WebAssembly can close no memory, and a trap ends the program. Only the canaries are left. */
#include <stdlib.h>

enum { kHasGuards = 0, kClosed = 0, kReadable, kWritable };

static void* map_closed(size_t bytes) { return aligned_alloc(4096, bytes); }
static void unmap(void* memory, size_t bytes) { (void)bytes, free(memory); }
static int allow(void* memory, size_t bytes, int access) {
  return (void)memory, (void)bytes, (void)access, 1;
}
static const char* name_of_signal(int number) { return (void)number, ""; }
void pixoracle_catch_faults(void) {}
static int call(const pixoracle_kernel* kernel, const pixoracle_request* request, int* status) {
  *status = kernel->run(request, kernel->context);
  return 0;
}

#else
#include <setjmp.h>
#include <signal.h>
#include <string.h>
#include <sys/mman.h>

enum {
  kHasGuards = 1,
  kClosed = PROT_NONE,
  kReadable = PROT_READ,
  kWritable = PROT_READ | PROT_WRITE
};

static void* map_closed(size_t bytes) {
  void* memory = mmap(NULL, bytes, kClosed, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  return memory == MAP_FAILED ? NULL : memory;
}
static void unmap(void* memory, size_t bytes) { munmap(memory, bytes); }
static int allow(void* memory, size_t bytes, int access) {
  return mprotect(memory, bytes, access) == 0;
}
static const char* name_of_signal(int number) { return strsignal(number); }

enum { kSignals = 5 };
static const int kCaught[kSignals] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT};
static struct sigaction earlier_actions[kSignals];
static __thread sigjmp_buf* volatile escape;

static void on_signal(int number, siginfo_t* info, void* context) {
  (void)context;
  if (escape) {
    fault_address = number == SIGSEGV || number == SIGBUS ? (uint8_t*)info->si_addr : NULL;
    siglongjmp(*escape, number);
  }
  for (int i = 0; i < kSignals; ++i) sigaction(kCaught[i], &earlier_actions[i], NULL);
  raise(number);
}

void pixoracle_catch_faults(void) {
  struct sigaction action;
  memset(&action, 0, sizeof action);
  action.sa_sigaction = on_signal;
  action.sa_flags = SA_SIGINFO | SA_NODEFER;
  for (int i = 0; i < kSignals; ++i) sigaction(kCaught[i], &action, &earlier_actions[i]);
}

/* Returns the signal that ended the call, or 0. */
static int call(const pixoracle_kernel* kernel, const pixoracle_request* request, int* status) {
  const pixoracle_modes modes = pixoracle_current_modes();
  sigjmp_buf here;
  const int number = sigsetjmp(here, 0);
  if (number == 0) {
    escape = &here;
    *status = kernel->run(request, kernel->context);
  } else {
    pixoracle_restore_modes(&modes); /* the kernel had no chance to */
  }
  escape = NULL;
  return number;
}
#endif
