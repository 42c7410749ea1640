/* pixoracle_trampoline() calls pixoracle_record.function with the arguments that it was given
 * itself. It fills the saved registers with marks first, and afterwards notes those that changed
 * and restores them all. Only abi_check.c includes this.
 *
 * Its frame has a copy of the stack arguments, then 4 canaries, and from byte 576 on what it saves.
 * The record holds the frame's address, since no register can be trusted after the call. A fault's
 * bit is its register's place in PIXORACLE_SAVED_REGISTERS, or one of those below. */
#pragma once

#include "oracle/hosting/runner/abi_check.h"

enum { kMostStackWords = 64, kStackPointerBit = 26, kStackBit = 27 };

typedef struct pixoracle_call_record {
  pixoracle_function function;         /* at byte 0 */
  uint64_t stack_words;                /* 8 */
  void* frame;                         /* 16 */
  uint64_t faults;                     /* 24 */
  uint64_t mark;                       /* 32: register n gets n + 1 times this */
  uint64_t noise[8 + kMostStackWords]; /* 40: for the argument registers, then the stack */
} pixoracle_call_record;

#define PIXORACLE_TRAMPOLINE(body)              \
  __asm__(                                      \
      ".pushsection .text\n"                    \
      ".p2align 4\n"                            \
      ".globl pixoracle_trampoline\n"           \
      ".hidden pixoracle_trampoline\n"          \
      ".type pixoracle_trampoline, %function\n" \
      "pixoracle_trampoline:\n"                 \
      ".cfi_startproc\n" body ".cfi_endproc\n.popsection\n")

/* clang-format off */
#if !PIXORACLE_CHECKS_ABI
#define PIXORACLE_SAVED_REGISTERS ""
enum { kArgumentRegisters = 0 };

#elif defined(__x86_64__)
#define PIXORACLE_SAVED_REGISTERS "rbx,rbp,r12,r13,r14,r15"
enum { kArgumentRegisters = 6 };
#define PIXORACLE_FIND_RECORD "mov pixoracle_record@gottpoff(%rip), %r11\n add %fs:0, %r11\n"
PIXORACLE_TRAMPOLINE(
    "sub $648, %rsp\n .cfi_adjust_cfa_offset 648\n"
    ".set .Lat, 592\n"
    ".irp r," PIXORACLE_SAVED_REGISTERS "\n"
    "  mov %\\r, .Lat(%rsp)\n .cfi_rel_offset %\\r, .Lat\n .set .Lat, .Lat + 8\n"
    ".endr\n"
    PIXORACLE_FIND_RECORD
    "mov 16(%r11), %rbx\n mov %rbx, 576(%rsp)\n mov %rsp, 16(%r11)\n"
    "mov 8(%r11), %r10\n mov %r10, 584(%rsp)\n"
    "mov 32(%r11), %rbx\n"
    ".irp at,0,8,16,24\n mov %rbx, \\at(%rsp,%r10,8)\n .endr\n"
    "test %r10, %r10\n jnz .Lcopy_arguments\n .Lcopied:\n"
    ".set .Lat, 40\n"
    ".irp r,rdi,rsi,rdx,rcx,r8,r9\n xor .Lat(%r11), %\\r\n .set .Lat, .Lat + 8\n .endr\n"
    "mov %rbx, %r10\n"
    ".irp r,rbp,r12,r13,r14,r15\n add %rbx, %r10\n mov %r10, %\\r\n .endr\n"
    "call *(%r11)\n"

    PIXORACLE_FIND_RECORD
    "cmp 16(%r11), %rsp\n jne .Lmend_stack_pointer\n .Lmended:\n"
    "mov 32(%r11), %rsi\n mov 584(%rsp), %r10\n xor %ecx, %ecx\n"
    ".irp at,0,8,16,24\n mov \\at(%rsp,%r10,8), %rdi\n xor %rsi, %rdi\n or %rdi, %rcx\n .endr\n"
    "mov %rcx, %r8\n mov %rsi, %rdi\n"
    ".irp r," PIXORACLE_SAVED_REGISTERS "\n xor %rdi, %\\r\n or %\\r, %r8\n lea (%rdi,%rsi), %rdi\n .endr\n"
    "jnz .Lnote_faults\n .Lnoted:\n"
    ".set .Lat, 592\n"
    ".irp r," PIXORACLE_SAVED_REGISTERS "\n mov .Lat(%rsp), %\\r\n .set .Lat, .Lat + 8\n .endr\n"
    "mov 576(%rsp), %r10\n mov %r10, 16(%r11)\n"
    "add $648, %rsp\n .cfi_adjust_cfa_offset -648\n ret\n .cfi_adjust_cfa_offset 648\n"

    /* A row may be one pixel, so the usual call takes no branch. These are the rare ways. */
    ".Lcopy_arguments:\n"
    "mov 648(%rsp,%r10,8), %rbp\n xor 80(%r11,%r10,8), %rbp\n mov %rbp, -8(%rsp,%r10,8)\n"
    "sub $1, %r10\n jnz .Lcopy_arguments\n jmp .Lcopied\n"
    ".Lmend_stack_pointer:\n orq $1 << 26, 24(%r11)\n mov 16(%r11), %rsp\n jmp .Lmended\n"
    ".Lnote_faults:\n .set .Lbit, 1\n"
    ".irp r," PIXORACLE_SAVED_REGISTERS "\n"
    "  test %\\r, %\\r\n jz 1f\n orq $(.Lbit), 24(%r11)\n 1: .set .Lbit, 2 * .Lbit\n"
    ".endr\n"
    "test %rcx, %rcx\n jz .Lnoted\n orq $1 << 27, 24(%r11)\n jmp .Lnoted\n");

#elif defined(__aarch64__)
/* Of the vector registers v8 to v15, only the low halves are saved. */
#define PIXORACLE_INTEGERS "x19,x20,x21,x22,x23,x24,x25,x26,x27,x28,x29"
#define PIXORACLE_FLOATS "d8,d9,d10,d11,d12,d13,d14,d15"
#define PIXORACLE_SAVED_REGISTERS PIXORACLE_INTEGERS ","                                           \
    "d8 (the low half of v8),d9 (the low half of v9),d10 (the low half of v10),"                   \
    "d11 (the low half of v11),d12 (the low half of v12),d13 (the low half of v13),"               \
    "d14 (the low half of v14),d15 (the low half of v15)"
enum { kArgumentRegisters = 8 };
#define PIXORACLE_FIND_RECORD                                                                      \
    "adrp x9, :gottprel:pixoracle_record\n ldr x9, [x9, #:gottprel_lo12:pixoracle_record]\n"       \
    "mrs x10, tpidr_el0\n add x9, x9, x10\n"
PIXORACLE_TRAMPOLINE(
    "sub sp, sp, #752\n .cfi_adjust_cfa_offset 752\n"
    ".set .Lat, 592\n"
    ".irp r," PIXORACLE_INTEGERS ",x30," PIXORACLE_FLOATS "\n"
    "  str \\r, [sp, #.Lat]\n .cfi_rel_offset \\r, .Lat\n .set .Lat, .Lat + 8\n"
    ".endr\n"
    PIXORACLE_FIND_RECORD
    "ldr x10, [x9, #16]\n str x10, [sp, #576]\n mov x10, sp\n str x10, [x9, #16]\n"
    "ldr x10, [x9, #8]\n str x10, [sp, #584]\n"
    "ldr x11, [x9, #32]\n add x12, sp, x10, lsl #3\n stp x11, x11, [x12]\n stp x11, x11, [x12, #16]\n"
    "add x12, sp, #752\n add x13, x9, #104\n b 2f\n"
    "1: ldr x14, [x12, x10, lsl #3]\n ldr x15, [x13, x10, lsl #3]\n eor x14, x14, x15\n"
    "str x14, [sp, x10, lsl #3]\n"
    "2: subs x10, x10, #1\n b.hs 1b\n"
    ".irp n,0,1,2,3,4,5,6,7\n ldr x10, [x9, #40 + 8 * \\n]\n eor x\\n, x\\n, x10\n .endr\n"
    "mov x10, x11\n"
    ".irp r," PIXORACLE_INTEGERS "\n mov \\r, x10\n add x10, x10, x11\n .endr\n"
    ".irp r," PIXORACLE_FLOATS "\n fmov \\r, x10\n add x10, x10, x11\n .endr\n"
    "ldr x9, [x9]\n blr x9\n"

    PIXORACLE_FIND_RECORD
    "ldp x10, x12, [x9, #16]\n cmp sp, x10\n cset x13, ne\n orr x12, x12, x13, lsl #26\n mov sp, x10\n"
    "ldr x11, [x9, #32]\n mov x10, x11\n .set .Lbit, 0\n"
    ".irp r," PIXORACLE_INTEGERS "\n"
    "  cmp \\r, x10\n cset x13, ne\n orr x12, x12, x13, lsl #.Lbit\n"
    "  add x10, x10, x11\n .set .Lbit, .Lbit + 1\n"
    ".endr\n"
    ".irp r," PIXORACLE_FLOATS "\n"
    "  fmov x13, \\r\n cmp x13, x10\n cset x13, ne\n orr x12, x12, x13, lsl #.Lbit\n"
    "  add x10, x10, x11\n .set .Lbit, .Lbit + 1\n"
    ".endr\n"
    "ldr x10, [sp, #584]\n add x10, sp, x10, lsl #3\n"
    ".irp at,0,8,16,24\n"
    "  ldr x13, [x10, #\\at]\n cmp x13, x11\n cset x13, ne\n orr x12, x12, x13, lsl #27\n"
    ".endr\n"
    "ldr x10, [sp, #576]\n stp x10, x12, [x9, #16]\n"
    ".set .Lat, 592\n"
    ".irp r," PIXORACLE_INTEGERS ",x30," PIXORACLE_FLOATS "\n"
    "  ldr \\r, [sp, #.Lat]\n .set .Lat, .Lat + 8\n"
    ".endr\n"
    "add sp, sp, #752\n .cfi_adjust_cfa_offset -752\n ret\n");

#else
/* RISC-V saves no vector register. It extends a narrow argument to 64 bits, so there is no noise. */
#define PIXORACLE_INTEGERS "s0,s1,s2,s3,s4,s5,s6,s7,s8,s9,s10,s11"
#define PIXORACLE_FLOATS "fs0,fs1,fs2,fs3,fs4,fs5,fs6,fs7,fs8,fs9,fs10,fs11"
#define PIXORACLE_SAVED_REGISTERS PIXORACLE_INTEGERS "," PIXORACLE_FLOATS ",gp"
enum { kArgumentRegisters = 8 };
#define PIXORACLE_FIND_RECORD "la.tls.ie t0, pixoracle_record\n add t0, t0, tp\n"
#define PIXORACLE_NOTE(one, other, bit)                                                            \
    "xor t4, " one ", " other "\n snez t4, t4\n slli t4, t4, " bit "\n or t3, t3, t4\n"
PIXORACLE_TRAMPOLINE(
    "addi sp, sp, -800\n .cfi_adjust_cfa_offset 800\n"
    ".set .Lat, 592\n"
    ".irp r," PIXORACLE_INTEGERS ",ra\n"
    "  sd \\r, .Lat(sp)\n .cfi_rel_offset \\r, .Lat\n .set .Lat, .Lat + 8\n"
    ".endr\n"
    ".irp r," PIXORACLE_FLOATS "\n"
    "  fsd \\r, .Lat(sp)\n .cfi_rel_offset \\r, .Lat\n .set .Lat, .Lat + 8\n"
    ".endr\n"
    "sd gp, 792(sp)\n"
    PIXORACLE_FIND_RECORD
    "ld t1, 16(t0)\n sd t1, 576(sp)\n sd sp, 16(t0)\n"
    "ld t1, 8(t0)\n slli t1, t1, 3\n add t1, t1, sp\n sd t1, 584(sp)\n"
    "ld t2, 32(t0)\n .irp at,0,8,16,24\n sd t2, \\at(t1)\n .endr\n"
    "j 2f\n"
    "1: addi t1, t1, -8\n ld t3, 800(t1)\n sd t3, 0(t1)\n"
    "2: bne t1, sp, 1b\n"
    "mv t1, t2\n"
    ".irp r," PIXORACLE_INTEGERS "\n mv \\r, t1\n add t1, t1, t2\n .endr\n"
    ".irp r," PIXORACLE_FLOATS "\n fmv.d.x \\r, t1\n add t1, t1, t2\n .endr\n"
    "ld t1, 0(t0)\n jalr t1\n"

    PIXORACLE_FIND_RECORD
    "ld t1, 16(t0)\n ld t3, 24(t0)\n" PIXORACLE_NOTE("sp", "t1", "26") "mv sp, t1\n"
    "ld t1, 792(sp)\n" PIXORACLE_NOTE("gp", "t1", "24") "mv gp, t1\n"
    "ld t2, 32(t0)\n mv t1, t2\n .set .Lat, 592\n .set .Lbit, 0\n"
    ".irp r," PIXORACLE_INTEGERS "\n"
       PIXORACLE_NOTE("\\r", "t1", ".Lbit") "ld \\r, .Lat(sp)\n"
    "  add t1, t1, t2\n .set .Lat, .Lat + 8\n .set .Lbit, .Lbit + 1\n"
    ".endr\n"
    "ld ra, .Lat(sp)\n .set .Lat, .Lat + 8\n"
    ".irp r," PIXORACLE_FLOATS "\n"
    "  fmv.x.d t4, \\r\n" PIXORACLE_NOTE("t4", "t1", ".Lbit") "fld \\r, .Lat(sp)\n"
    "  add t1, t1, t2\n .set .Lat, .Lat + 8\n .set .Lbit, .Lbit + 1\n"
    ".endr\n"
    "ld t1, 584(sp)\n"
    ".irp at,0,8,16,24\n ld t4, \\at(t1)\n" PIXORACLE_NOTE("t4", "t2", "27") ".endr\n"
    "ld t1, 576(sp)\n sd t1, 16(t0)\n sd t3, 24(t0)\n"
    "addi sp, sp, 800\n .cfi_adjust_cfa_offset -800\n ret\n");
#endif
/* clang-format on */
