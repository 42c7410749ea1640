#include "cli/usage.h"

#include "cli/commands.h"
#include "oracle/hosting/cpus.h"
#include "oracle/subjects/selection.h"

namespace pixoracle {
namespace {

using Flags = std::vector<FlagUsage>;

Flags operator+(Flags left, const Flags& right) {
  left.insert(left.end(), right.begin(), right.end());
  return left;
}

Flags under(const char* heading, Flags flags) {
  for (FlagUsage& flag : flags) flag.group = heading;
  return flags;
}

Flags without(Flags flags, std::string_view name) {
  std::erase_if(flags, [&](const FlagUsage& flag) { return flag.names == name; });
  return flags;
}

// "center (default), corner, ends"
template <class Enum>
std::string choices(Enum usual) {
  std::string text;
  for (const Enum value : values_of<Enum>())
    text += (text.empty() ? "" : ", ") + name_of(value) + (value == usual ? " (default)" : "");
  return text;
}

std::vector<CommandUsage> list_commands() {
  const Scale usual;
  const Flags blend = under(
      "Blends",
      {{"--mask", "KIND",
        "The blend takes a mask: a8 (one byte for each pixel) or per-channel (four)"},
       {"--fade", "WHAT", "What the opacity and the mask apply to: " + choices(Fade::source)},
       {"--solid", nullptr, "The source is one colour for the whole call"},
       {"--ideal", "C",
        "Your own op, in place of --op: the exact colour, such as 'min(255, s*sa/255 + d)'. It has "
        "the variables of --expr, but division never truncates"},
       {"--alpha-ideal", "C", "The exact alpha of that op. Without it, alpha is not judged"}});
  const Flags op = Flags{{"--op", "OP", "The operation: " + op_choices()}} + blend;
  const Flags scale = under(
      "Scales",
      {{"--filter", "NAME",
        choices(usual.filter) +
            "; three take parameters, as in cubic:-3/4, lanczos:3 and bc:0,0.6. "
            "The names triangle, linear, catmull-rom, bicubic and point also work"},
       {"--antialias", nullptr, "Widen a filter such as bilinear, cubic or lanczos when reducing"},
       {"--align", "NAME", "How output pixels line up with the source: " + choices(usual.align)},
       {"--enlarge-filter", "NAME", "Use this in place of --filter on an axis that is enlarged"},
       {"--enlarge-align", "NAME", "Use this in place of --align on an axis that is enlarged"},
       {"--light", "NAME",
        "Which values are filtered: " + choices(usual.light) + " (decoded from sRGB)"},
       {"--edge", "NAME", "What happens at the source's border: " + choices(usual.edge)},
       {"--alpha", "MODE",
        "straight (default) weights colours by their alpha; independent filters each channel "
        "alone, as for premultiplied pixels"},
       {"--blend", "NAME", "How the result goes onto the destination: " + choices(usual.blend)},
       {"--checker", "SIZE,RRGGBB,RRGGBB[,X,Y]",
        "Blend over a checkerboard with this square size, these colours and this offset"},
       {"--size", "WxH", "The size of the output"},
       {"--zoom", "X[,Y]",
        "The scale factors, as decimals or fractions (default: the ratio of the sizes)"},
       {"--translate", "X,Y", "Shift the image by this many output pixels"},
       {"--rect", "X,Y,W,H", "Write only this rectangle of the output"}});
  const Flags opacity{
      {"--opacity", "N", "An extra alpha for the whole source, 0 to 255 (default 255)"}};
  const Flags formats = under(
      "Pixel formats",
      {{"--format", "FORMAT", "Bytes are named in memory order: " + choices(FormatPair{}.src)},
       {"--dst-format", "FORMAT", "The destination's format, if it differs from the source's"}});
  const Flags contract{
      {"--contract", "NAME",
       "The error that is allowed: nearest (default; half a level), exact (also rounds halves "
       "up), faithful (under one level) or within:X (X levels)"}};
  const FlagUsage json{"--json", nullptr, "Print the results as JSON, and nothing else"};
  const FlagUsage out{"--out", "DIR", "The report folder (default pixoracle-report)"};
  const Flags report =
      under("Reports and baselines",
            {out,
             json,
             {"--junit", "FILE", "Also write the results to this file as JUnit XML"},
             {"--baseline", "FILE", "Fail only if a result is worse than this file records"},
             {"--update-baseline", nullptr, "Record this run's results in the --baseline file"},
             {"--frozen", nullptr,
              "With --baseline: any change in the output fails, even for the better"}});
  const Flags inputs = under(
      "Images",
      {{"--src", "FILE", "The source image: PNG, PPM, PGM, PAM, or a .raw or .bin dump", true},
       {"--dst", "FILE", "The destination image, as it was before the operation"},
       {"--mask-image", "FILE",
        "The mask image. It implies --mask a8, which reads the red or grey channel"},
       {"--from", "WxH",
        "The size of a scale's source, if that is a raw dump. For a blend, give --size"}});
  const Flags own_code = under(
      "Your own code",
      {{"--expr", "C",
        "A blend's colour, as a C expression of s, sa (source colour and alpha), d, da "
        "(destination), k (opacity), m (mask) and smax, dmax (top levels). Several are ranked",
        false, true},
       {"--alpha-expr", "C", "The alpha that goes with --expr. Without it, alpha is not judged",
        false, true},
       {"--symbol", "NAME",
        "A function in the files that you name. A blend takes (dst, src, pixels)", false, true},
       {"--call", "C",
        "Statements that call a function of any signature. They can use dst, src, mask, color, k, "
        "and either n (to run once for each row) or width, height, dst_stride, src_stride, "
        "mask_stride, src_width and src_height",
        false, true},
       {"--include", "HEADER", "A header that declares the functions of --call or --symbol", false,
        true},
       {"--exec", "COMMAND", "A program that serves kernels on stdin and stdout (see protocol.md)",
        false, true},
       {"--kernel", "NAME", "Use only this kernel from your table of kernels"}});
  const Flags building = under(
      "Building and running your code",
      {{"--cc", "COMMAND", "The compiler (default $CC or cc; for C++, $CXX or c++)"},
       {"--cflags", "FLAGS", "Flags and libraries for the compiler, such as '-mavx2 -Iinclude'"},
       {"--cpu", "NAME[:BITS]",
        "Cross-compile and emulate for one of " + join(cpu_names(), ", ") +
            "; BITS is the length of SVE or RISC-V vectors"},
       {"--runner", "COMMAND",
        "Link statically and run through this command, such as qemu-aarch64"},
       {"--timeout", "SECONDS", "The time limit for one call of a kernel (default 30)"}});
  const Flags preconditions =
      under("What your code needs and promises",
            {{"--address-multiple", "N", "It needs addresses and strides that are multiples of N"},
             {"--width-multiple", "N", "It needs a width that is a multiple of N"},
             {"--min-width", "N", "It needs rows of at least N pixels"},
             {"--row-slack", "N", "It may read and write up to N bytes past the end of each row"},
             {"--in-place", nullptr, "It also works when dst == src, so test that"},
             {"--bottom-up", nullptr, "It also works with negative strides, so test that"}});
  const Flags code = own_code + building + preconditions;
  const Flags threads{{"--threads", "N", "How many threads to use (default: one for each core)"}};
  const Flags target{
      {"--target", "NAME", "The instruction set to run the subject on (default best)"}};
  const Flags judging = under(
      "What counts as a failure",
      contract +
          Flags{{"--same-as", "NAME",
                 "Require the same bytes as this code gives, in place of correct rounding. Name a "
                 "symbol, kernel, target, subject or file, or write out a call or a formula"},
                {"--require-coverage", nullptr,
                 "Fail if your source has a branch that no input takes, or if that cannot be "
                 "measured"}});
  const Flags extent = under(
      "How much is checked",
      Flags{{"--effort", "LEVEL",
             "quick, normal (default) or max. A blend gets every input if it has at most 2^24, "
             "2^32, or any number"},
            {"--brief", nullptr, "Run only a small sample of the inputs"},
            {"--seed", "N", "The seed for sampled inputs (default 1)"},
            {"--target", "NAME", "The instruction set to check: its name, best, or all (default)"},
            {"--from", "WxH", "With --size: check a scaler only on random images of this size"},
            {"--case", "PART:N", "Run only this image of a scaler's check, as a replay line does"},
            {"--shard", "K/N", "Run only the Kth of N pieces of the check; 'merge' joins them"}} +
          threads);

  return {
      {"check", "Judge kernels, on every input where that is possible", run_check, "SUBJECT",
       "Your code as .c, .cc, .h, .S, .asm, .o, .a or .so files, or a name from 'list' (default: "
       "optimized, our own kernels)",
       Flags{{"--op", "OP", "What the kernel should compute: " + op_choices()},
             {"--opacity", "N|A-B|all",
              "The extra alpha to check at: one of 0 to 255, a range, or all (default 255; all for "
              "lerp without a mask)"}} +
           code + formats + blend + scale + judging + extent + report,
       "  pixoracle check --op over-opaque --expr '(s*sa + d*(255-sa)) >> 8'\n"
       "  pixoracle check blend.c --op over-premul --symbol my_over\n"
       "  pixoracle check row.c --op over-premul --call 'over_row(src, dst, dst, n)'\n"
       "  pixoracle check row.c --op over-premul --symbol over_neon --same-as over_c --cpu "
       "aarch64\n"
       "  pixoracle check fill.c --op over-premul --solid --mask a8 --dst-format rgb565 --call "
       "'fill(dst, color, mask, n)'\n"
       "  pixoracle check add.c --symbol add_row --ideal 'min(255, s*sa/255 + d)'\n"
       "  pixoracle check --op scale --filter lanczos --antialias --effort quick\n"
       "  pixoracle check historic --op over-opaque\n"
       "  pixoracle check --contract exact"},
      {"merge", "Join the shards of a check into its result and report", run_merge, "SHARDS",
       "The results.json of each 'check --shard K/N'", report,
       "  pixoracle merge shards/*/results.json --baseline pixoracle.json"},
      {"compare", "Judge an image that any program made", run_compare, nullptr, nullptr,
       op + inputs + Flags{{"--actual", "FILE", "The image to judge", true}} + opacity + formats +
           scale + contract + threads + report,
       "  pixoracle compare --op scale --filter cubic:-3/4 --src big.png --actual small.png\n"
       "  pixoracle compare --op over-straight --src top.png --dst under.png --actual out.png"},
      {"render", "Make the correctly rounded image, or a kernel's output", run_render, nullptr,
       nullptr,
       op + inputs +
           Flags{{"-o,--output", "FILE", "The image to write: .png, .ppm, .pgm, .pam, .raw or .bin",
                  true},
                 {"--subject", "NAME",
                  "Run this kernel: a name from 'list', or a file of code (default: the exact "
                  "formula)",
                  false, true}} +
           target + opacity + formats + scale + code,
       "  pixoracle render --op scale --filter area --size 64x64 --src big.png -o small.png\n"
       "  pixoracle render --op over-straight --src top.png --dst under.png -o out.png"},
      {"diff", "Show how two images differ", run_diff, "IMAGES", "EXPECTED.png ACTUAL.png",
       contract + Flags{formats[0], {"--size", "WxH", "The size of a .raw or .bin dump"}} + report,
       "  pixoracle diff expected.png actual.png --contract within:1"},
      {"explain", "Give the exact fraction and the right level for one input", run_explain,
       "INPUTS",
       "For a blend, those it needs of s=N sa=N (source colour and alpha), d=N da=N (destination), "
       "k=N (opacity) and m=N (mask). For a scale, the output pixel as x=N y=N",
       op + Flags{{"--subject", "NAME", "Also judge what this blend kernel gives", false, true}} +
           target + opacity + formats + contract +
           Flags{{"--src", "FILE", "The source image of a scale"}, inputs[1], inputs[3]} + scale +
           code,
       "  pixoracle explain --op over-opaque s=1 sa=2 d=3\n"
       "  pixoracle explain --op scale --filter cubic --src big.png --size 64x64 x=3 y=0\n"
       "  pixoracle explain --op over-opaque s=255 sa=255 d=0 --subject historic/pixops-22-4a4"},
      {"vectors", "Write input images, for a program that only takes files", run_vectors, nullptr,
       nullptr,
       op +
           Flags{{"--out", "DIR", "The folder for src.png, dst.png and any mask.png", true},
                 {"--alpha", "MODE",
                  "For a scale: straight (default), or independent for premultiplied pixels"},
                 {"--seed", "N", "The seed for a scale's image (default 1)"}} +
           opacity + formats,
       "  pixoracle vectors --op over-opaque --out inputs"},
      {"identify", "Find out which op or filter a kernel or a program uses", run_identify,
       "SUBJECT",
       "A kernel, named as for 'check'. For a program's output, give --src and --actual instead",
       op +
           Flags{{"--src", "FILE", "The source image"},
                 inputs[1],
                 inputs[2],
                 {"--actual", "FILE", "The image that the program made from it"}} +
           target + opacity + formats + scale +
           Flags{{"--from", "WxH",
                  "The size of the source that a scaler is given, or of a raw dump"}} +
           code + Flags{out, json},
       "  pixoracle identify --src big.png --actual small.png\n"
       "  pixoracle identify opencv/cubic\n"
       "  pixoracle identify zoom.c --symbol my_zoom --op scale"},
      {"bench", "Time kernels side by side, and show the error of each", run_bench, "SUBJECT",
       "The kernels to time, named as for 'check'",
       op +
           Flags{{"--size", "WxH", "The size of the output", true},
                 {"--from", "WxH", "The size of a scale's source"},
                 {"--target", "NAME",
                  "The instruction set, for the subjects that have it; or all (default best)"},
                 {"--picture", "PNG",
                  "A picture to time on, tiled, as well as noise (default: an installed icon)"}} +
           opacity + formats + without(scale, "--size") + code + Flags{json},
       "  pixoracle bench optimized libyuv pixman --op over-premul --size 1920x1080\n"
       "  pixoracle bench optimized opencv --filter area --alpha independent --from 4000x3000 "
       "--size 850x638"},
      {"list",
       "List the built-in kernels, and the names of ops, filters, formats and targets",
       run_list,
       nullptr,
       nullptr,
       {},
       "  pixoracle list"},
  };
}

}  // namespace

const std::vector<CommandUsage>& command_usages() {
  static const std::vector<CommandUsage> usages = list_commands();
  return usages;
}

}  // namespace pixoracle
