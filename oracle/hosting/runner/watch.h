/* What the generated code around a user's function needs of abi_check.c. It is C that also
 * compiles as C++. */
#pragma once

#include <stddef.h>

typedef void (*pixoracle_function)(void);

/* C cannot ask for the types of a function's parameters. So a probe is called in its place, with
 * these for its integers, and sees which of them were cut short. There are two probes, since one
 * mark could be matched by chance. */
#define PIXORACLE_MARK(probe, argument) \
  (((probe) == 0 ? 0x5A5A5A5A11223320LL : 0x5A5A5A5A44556650LL) + (argument))

typedef struct pixoracle_watch {
  int (*wants_probes)(void);
  pixoracle_function probes[2];
  /* Returns what to call, once and with the function's own type, in its place. `words` is the size
   * of the arguments, with each rounded up to 8 bytes. */
  pixoracle_function (*checked)(pixoracle_function function, size_t arguments, size_t words);
} pixoracle_watch;

/* The generated code defines a pointer of this name, and whoever loads it sets that. */
#define PIXORACLE_WATCH_SYMBOL "pixoracle_watcher"
