#include "oracle/hosting/runner/abi_check.h"

#include <fenv.h>
#include <stdio.h>
#include <string.h>

#include "oracle/hosting/runner/trampoline.h"

#ifdef __cplusplus
extern "C" {
#endif
__attribute__((used, visibility("hidden"),
               tls_model("initial-exec"))) __thread pixoracle_call_record pixoracle_record = {
    NULL, 0, NULL, 0, 0x9E3779B97F4A7C15U, {0}};
__attribute__((visibility("hidden"))) void pixoracle_trampoline(void);
#ifdef __cplusplus
}
#endif

enum { kRoundingBit = kStackBit + 1, kControlBit, kMmxBit, kDirectionBit, kFaultBits };

/* From kStackPointerBit on. */
static const char* const kOtherFaults[] = {
    "changes the stack pointer",
    "overwrites the stack of its caller",
    "leaves the rounding mode changed",
    "leaves the floating-point mode changed (flush-to-zero or precision or traps)",
    "leaves MMX or x87 registers in use (no emms)",
    "leaves the direction flag set"};

/* A slot is a register or a word of the stack that can hold an argument. */
static __thread struct {
  int32_t noisy_arguments;
  int has_probed;
  int has_noise;
  int argument_in[2][PIXORACLE_PROBED_ARGUMENTS]; /* for each probe and slot: a narrow one, or -1 */
} slots;

void pixoracle_set_noise(int32_t arguments) { slots.noisy_arguments = arguments; }

static int wants_probes(void) {
#ifdef __riscv
  return 0;
#else
  return PIXORACLE_CHECKS_ABI && (slots.noisy_arguments & PIXORACLE_WITH_PROBES) != 0;
#endif
}

static int narrow_argument(int probe, uint64_t value) {
  static const uint32_t kWidths[] = {0xFFFFFFFFU, 0xFFFFU, 0xFFU};
  const uint64_t first = (uint64_t)PIXORACLE_MARK(probe, 0);
  for (int i = 0; i < 3 && value >> 32 != first >> 32; ++i) {
    const uint32_t argument = (uint32_t)value - ((uint32_t)first & kWidths[i]);
    if (argument < PIXORACLE_PROBED_ARGUMENTS) return (int)argument;
  }
  return -1;
}

#define PIXORACLE_EIGHT(x) x##0, x##1, x##2, x##3, x##4, x##5, x##6, x##7
#define PIXORACLE_PROBE(name, probe)                                                        \
  static void name(PIXORACLE_EIGHT(uint64_t a), PIXORACLE_EIGHT(uint64_t b),                \
                   PIXORACLE_EIGHT(uint64_t c)) {                                           \
    const uint64_t values[] = {PIXORACLE_EIGHT(a), PIXORACLE_EIGHT(b), PIXORACLE_EIGHT(c)}; \
    for (int slot = 0; slot < PIXORACLE_PROBED_ARGUMENTS; ++slot)                           \
      slots.argument_in[probe][slot] = narrow_argument(probe, values[slot]);                \
    slots.has_probed = 1;                                                                   \
  }
PIXORACLE_PROBE(first_probe, 0)
PIXORACLE_PROBE(second_probe, 1)

/* Noise is for the one call that follows the probes. */
static void choose_noise(void) {
  for (int slot = 0; slot < PIXORACLE_PROBED_ARGUMENTS; ++slot) {
    const int argument = slots.argument_in[0][slot];
    const int is_noisy = slots.has_probed && argument >= 0 &&
                         argument == slots.argument_in[1][slot] &&
                         (slots.noisy_arguments >> argument & 1) != 0;
    pixoracle_record.noise[slot] = is_noisy ? (uint64_t)(0x1BADB105 + 0x01010101 * slot) << 32 : 0;
  }
  slots.has_noise = slots.has_probed;
  slots.has_probed = 0;
}

static pixoracle_function checked(pixoracle_function function, size_t arguments, size_t words) {
  /* Where a wider argument goes is the compiler's affair, so then all may be on the stack. */
  const size_t in_registers = words > arguments ? 0 : (size_t)kArgumentRegisters;
  if (slots.has_probed || slots.has_noise) choose_noise();
  pixoracle_record.function = function;
  pixoracle_record.stack_words = words > in_registers ? words - in_registers : 0;
#if PIXORACLE_CHECKS_ABI
  if (words <= kMostStackWords) return pixoracle_trampoline;
#endif
  return function;
}

const pixoracle_watch* pixoracle_abi_watch(void) {
  static const pixoracle_watch watch = {
      wants_probes, {(pixoracle_function)first_probe, (pixoracle_function)second_probe}, checked};
  return &watch;
}

pixoracle_function pixoracle_checked_integers(pixoracle_function function, size_t arguments,
                                              uint32_t narrow) {
  slots.has_probed = wants_probes();
  for (int slot = 0; slots.has_probed && slot < PIXORACLE_PROBED_ARGUMENTS; ++slot)
    slots.argument_in[0][slot] = slots.argument_in[1][slot] = (narrow >> slot & 1) != 0 ? slot : -1;
  return checked(function, arguments, arguments);
}

static uint64_t bit_if(int holds, int bit) { return holds ? (uint64_t)1 << bit : 0; }

#if PIXORACLE_CHECKS_ABI && defined(__x86_64__)
pixoracle_modes pixoracle_current_modes(void) {
  uint32_t sse = 0;
  uint16_t x87 = 0;
  __asm__ volatile("stmxcsr %0\n fnstcw %1" : "=m"(sse), "=m"(x87));
  const pixoracle_modes modes = {sse, x87};
  return modes;
}

uint64_t pixoracle_restore_modes(const pixoracle_modes* modes) {
  const uint32_t sse = (uint32_t)modes->control;
  const pixoracle_modes now = pixoracle_current_modes();
  /* The low six bits only tell what has happened, and a kernel may set them. */
  const uint64_t in_sse = (now.control ^ sse) & 0xFFC0;
  const int in_x87 = now.x87_control ^ modes->x87_control;
  uint16_t x87[14] = {0};
  /* Saving the state masks every trap, so the control word has to be loaded after it. */
  __asm__ volatile("fnstenv %0\n emms\n fldcw %1" : "=m"(x87) : "m"(modes->x87_control));
  const int is_backwards = (__builtin_ia32_readeflags_u64() & 0x400) != 0;
  if (in_sse != 0 || is_backwards) __asm__ volatile("ldmxcsr %0\n cld" : : "m"(sse) : "cc");
  return bit_if((in_sse & 0x6000) != 0 || (in_x87 & 0xC00) != 0, kRoundingBit) |
         bit_if((in_sse & ~0x6000U) != 0 || (in_x87 & 0x33F) != 0, kControlBit) |
         bit_if(x87[4] != 0xFFFF, kMmxBit) | bit_if(is_backwards, kDirectionBit);
}
#elif defined(__aarch64__)
pixoracle_modes pixoracle_current_modes(void) {
  pixoracle_modes modes = {0, 0};
  __asm__ volatile("mrs %0, fpcr" : "=r"(modes.control));
  return modes;
}

uint64_t pixoracle_restore_modes(const pixoracle_modes* modes) {
  const uint64_t rounding = 3U << 22;
  const uint64_t changed = pixoracle_current_modes().control ^ modes->control;
  if (changed != 0) __asm__ volatile("msr fpcr, %0" : : "r"(modes->control));
  return bit_if((changed & rounding) != 0, kRoundingBit) |
         bit_if((changed & ~rounding) != 0, kControlBit);
}
#else
pixoracle_modes pixoracle_current_modes(void) {
  const pixoracle_modes modes = {(uint64_t)fegetround(), 0};
  return modes;
}

uint64_t pixoracle_restore_modes(const pixoracle_modes* modes) {
  const int has_changed = fegetround() != (int)modes->control;
  if (has_changed) fesetround((int)modes->control);
  return bit_if(has_changed, kRoundingBit);
}
#endif

int pixoracle_checked_run(const pixoracle_kernel* kernel, const pixoracle_request* request) {
  typedef int (*run_function)(const pixoracle_request*, const void*);
  const pixoracle_modes modes = pixoracle_current_modes();
  const int status =
      ((run_function)checked((pixoracle_function)kernel->run, 2, 2))(request, kernel->context);
  const uint64_t faults = pixoracle_restore_modes(&modes);
  pixoracle_record.faults |= faults;
  return status;
}

void pixoracle_take_faults(char* text) {
  const char* name = PIXORACLE_SAVED_REGISTERS;
  const uint64_t faults = pixoracle_record.faults;
  size_t length = 0;
  text[0] = '\0';
  pixoracle_record.faults = 0;
  for (int bit = 0; bit < kFaultBits && faults >> bit != 0; ++bit) {
    const int is_register = bit < kStackPointerBit;
    if (!is_register) name = kOtherFaults[bit - kStackPointerBit];
    const size_t size = strcspn(name, ",");
    if ((faults >> bit & 1) != 0) {
      length +=
          (size_t)snprintf(text + length, PIXORACLE_FAULTS_BYTES - length, "%s%s%.*s",
                           length > 0 ? "," : "", is_register ? "changes " : "", (int)size, name);
    }
    name += size + (name[size] == ',');
  }
}
