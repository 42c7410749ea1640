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
      {{"--ideal", "C",
        "In place of --op: the exact value, over rational s, sa, d, da, k, m, smax, dmax"},
       {"--alpha-ideal", "C", "The same for alpha, which is otherwise not judged"},
       {"--mask", "KIND", "a8 or per-channel: a mask weakens each pixel, as the opacity does"},
       {"--fade", "WHAT", "What they weaken: " + choices(Fade::source)},
       {"--solid", nullptr, "The source is one colour for the whole call"}});
  const Flags op = Flags{{"--op", "OP", op_choices()}} + blend;
  const Flags scale = under(
      "Scales",
      {{"--filter", "NAME",
        choices(usual.filter) + "; with a parameter, as in cubic:-3/4, lanczos:3 and bc:0,0.6. "
                                "triangle, linear, catmull-rom, bicubic and point are other names"},
       {"--antialias", nullptr, "Widen a filter such as bilinear, cubic or lanczos when reducing"},
       {"--align", "NAME", choices(usual.align)},
       {"--enlarge-filter", "NAME", "In place of --filter, on an axis that is enlarged"},
       {"--enlarge-align", "NAME", "In place of --align, on an axis that is enlarged"},
       {"--light", "NAME", choices(usual.light) + ", which filters colours decoded as sRGB"},
       {"--edge", "NAME", choices(usual.edge)},
       {"--alpha", "MODE", choices(usual.alpha)},
       {"--blend", "NAME", choices(usual.blend)},
       {"--checker", "SIZE,RRGGBB,RRGGBB[,X,Y]", "Blend over this board"},
       {"--size", "WxH", "Of the output"},
       {"--zoom", "X[,Y]", "Decimals or fractions (default: the ratio of the sizes)"},
       {"--translate", "X,Y", "In output pixels"},
       {"--rect", "X,Y,W,H", "Write only these output pixels"}});
  const Flags opacity{{"--opacity", "N", "0 to 255 (default 255), for lerp and the operators"}};
  const Flags formats =
      under("Pixel formats", {{"--format", "FORMAT", choices(FormatPair{}.src)},
                              {"--dst-format", "FORMAT", "The destination's, if it differs"}});
  const Flags contract{{"--contract", "NAME", "exact, nearest (default), faithful or within:X"}};
  const FlagUsage json{"--json", nullptr, "Print the results as JSON, and nothing else"};
  const FlagUsage out{"--out", "DIR", "The report folder (default pixoracle-report)"};
  const Flags report =
      under("Reports and baselines",
            {out,
             json,
             {"--junit", "FILE", "Also write JUnit XML"},
             {"--baseline", "FILE", "Fail only on what is worse than this file accepts"},
             {"--update-baseline", nullptr, "Record this run in that file"},
             {"--frozen", nullptr,
              "With --baseline: any change in the output fails, even for the better"}});
  const Flags inputs = under(
      "Images",
      {{"--src", "FILE", "The source image: PNG, PPM, PGM, PAM, or a .raw or .bin dump", true},
       {"--dst", "FILE", "The destination before the operation"},
       {"--mask-image", "FILE",
        "The mask. It implies --mask a8, which reads the red or grey level"},
       {"--from", "WxH", "Of a scale's source, if that is a dump. For a blend's, give --size"}});
  const Flags code = under(
      "Your own code",
      {{"--expr", "C",
        "A blend's colour, over int s, sa, d, da, k, m, smax, dmax; several are ranked", false,
        true},
       {"--alpha-expr", "C", "Its alpha, which is otherwise not judged", false, true},
       {"--symbol", "NAME", "A function in the source, object or library that is named", false,
        true},
       {"--call", "C",
        "Statements that call your code, over dst, src, mask, color, n, width, height, k and the "
        "strides",
        false, true},
       {"--include", "HEADER", "Declares the functions of --call or --symbol", false, true},
       {"--exec", "COMMAND", "A program that speaks the protocol on stdin and stdout", false, true},
       {"--kernel", "NAME", "Only this kernel of your table"},
       {"--cpu", "NAME[:BITS]",
        "Build for and emulate " + join(cpu_names(), ", ") +
            "; BITS is the length of SVE or RISC-V vectors"},
       {"--cc", "COMMAND", "The compiler (default $CC or cc; $CXX or c++)"},
       {"--cflags", "FLAGS", "For that compiler, such as '-mavx2 -Iinclude'"},
       {"--runner", "COMMAND", "Link statically and run through this, such as qemu-aarch64"},
       {"--address-multiple", "N", "Your function needs addresses and strides that N divides"},
       {"--width-multiple", "N", "It needs a width that N divides"},
       {"--min-width", "N", "It needs rows of at least N pixels"},
       {"--row-slack", "N", "It may read and write N bytes past each row"},
       {"--in-place", nullptr, "It promises to work with dst == src too"},
       {"--bottom-up", nullptr, "It promises to work with negative strides too"},
       {"--timeout", "SECONDS", "For one call of a kernel (default 30)"}});
  const Flags threads{{"--threads", "N", "Default: one for each core"}};
  const Flags target{{"--target", "NAME", "The subject's instruction set (default best)"}};

  return {
      {"check", "Judge kernels, on every input where that is possible", run_check, "SUBJECT",
       "A name from 'list' (default optimized), or a .c, .cc, .h, .S, .asm, .o, .a or .so",
       Flags{{"--op", "OP", "Only this one of " + op[0].help},
             {"--opacity", "N|A-B|all",
              "One of 0 to 255, a range, or all of them (default 255; all for lerp)"}} +
           blend + formats + contract +
           Flags{{"--effort", "LEVEL",
                  "quick, normal (default), max: whole up to 2^24, 2^32, any size"},
                 {"--brief", nullptr,
                  "Give only a small sample, as the newer ops and filters get without --op"},
                 {"--seed", "N", "For sampled inputs (default 1)"},
                 {"--target", "NAME", "An instruction set, best, or all (default)"}} +
           scale +
           Flags{
               {"--from", "WxH", "Of the source; with --size, scalers run on seeded images alone"},
               {"--case", "PART:N", "Run only this image of a scaler's check"}} +
           code +
           Flags{
               {"--same-as", "NAME",
                "Hold kernels to this one's bytes: a symbol, kernel, target, subject or file, or a "
                "call or formula"},
               {"--require-coverage", nullptr,
                "Fail if no input takes a branch of your source, or if that cannot be measured"}} +
           threads + Flags{{"--shard", "K/N", "Run only the Kth of N parts, for merge"}} + report,
       "  pixoracle check --contract exact\n"
       "  pixoracle check --op over-opaque --expr '(s*sa + d*(255-sa)) >> 8'\n"
       "  pixoracle check blend.c --op over-premul --symbol my_over\n"
       "  pixoracle check row.c --op over-premul --call 'over_row(src, dst, dst, n)'\n"
       "  pixoracle check row.c --op over-premul --symbol over_neon --same-as over_c --cpu "
       "aarch64\n"
       "  pixoracle check fill.c --op over-premul --solid --mask a8 --dst-format rgb565 --call "
       "'fill(dst, color, mask, n)'\n"
       "  pixoracle check add.c --symbol add_row --ideal 'min(255, s*sa/255 + d)'\n"
       "  pixoracle check --op scale --filter lanczos --antialias --effort quick\n"
       "  pixoracle check historic --op over-opaque"},
      {"merge", "Join the shards of a check into its result and report", run_merge, "SHARDS",
       "What each check --shard K/N --json printed", report,
       "  pixoracle merge shard-*.json --baseline baseline.json"},
      {"compare", "Judge an image that any program made", run_compare, nullptr, nullptr,
       op + inputs + Flags{{"--actual", "FILE", "The image to judge", true}} + opacity + formats +
           scale + contract + threads + report,
       "  pixoracle compare --op scale --filter cubic:-3/4 --src big.png --actual small.png\n"
       "  pixoracle compare --op over-straight --src top.png --dst under.png --actual out.png"},
      {"render", "Make the correct image, or a subject's", run_render, nullptr, nullptr,
       op + inputs +
           Flags{{"-o,--output", "FILE", "A .png, .ppm, .pgm, .pam, .raw or .bin", true},
                 {"--subject", "NAME", "Or a file of code. Default: the exact reference", false,
                  true}} +
           target + opacity + formats + scale + code,
       "  pixoracle render --op scale --filter area --size 64x64 --src big.png -o small.png\n"
       "  pixoracle render --op over-straight --src top.png --dst under.png -o out.png"},
      {"diff", "Show how two images differ", run_diff, "IMAGES", "EXPECTED.png ACTUAL.png",
       contract + Flags{formats[0], {"--size", "WxH", "Of a .raw or .bin dump"}} + report,
       "  pixoracle diff expected.png actual.png --contract within:1"},
      {"explain", "Give the exact fraction and the right level for one input", run_explain,
       "INPUTS", "s=N sa=N d=N da=N k=N m=N, as many as a blend reads; x=N y=N for a scale",
       op + Flags{{"--subject", "NAME", "Also judge what this blend kernel gives", false, true}} +
           target + opacity + formats + contract +
           Flags{{"--src", "FILE", "The source of a scale"}, inputs[1], inputs[3]} + scale + code,
       "  pixoracle explain --op over-opaque s=1 sa=2 d=3\n"
       "  pixoracle explain --op scale --filter cubic --src big.png --size 64x64 x=3 y=0\n"
       "  pixoracle explain --op over-opaque s=255 sa=255 d=0 --subject historic/pixops-22-4a4"},
      {"vectors", "Write input images, for a program that only takes files", run_vectors, nullptr,
       nullptr,
       op +
           Flags{{"--out", "DIR", "The folder for src.png, dst.png and any mask.png", true},
                 {"--alpha", "MODE", "For scale: independent gives premultiplied pixels"},
                 {"--seed", "N", "For scale (default 1)"}} +
           opacity + formats,
       "  pixoracle vectors --op over-opaque --out inputs"},
      {"identify", "Find the op and the conventions that a kernel or an image follows",
       run_identify, "SUBJECT", "As for check; or give --src and --actual",
       op +
           Flags{{"--src", "FILE", "The source image"},
                 inputs[1],
                 inputs[2],
                 {"--actual", "FILE", "What a program made of it"}} +
           target + opacity + formats + scale +
           Flags{{"--from", "WxH", "Of a subject's source, or of a dump"}} + code +
           Flags{out, json},
       "  pixoracle identify --src big.png --actual small.png\n"
       "  pixoracle identify opencv/cubic\n"
       "  pixoracle identify zoom.c --symbol my_zoom --op scale"},
      {"bench", "Time kernels side by side, each with its error", run_bench, "SUBJECT",
       "As for check",
       op +
           Flags{{"--size", "WxH", "Of the output", true},
                 {"--from", "WxH", "Of a scale's source"},
                 {"--target", "NAME", "For the subjects that have it, or all (default best)"},
                 {"--picture", "PNG", "To tile, beside noise (default: an installed icon)"}} +
           opacity + formats + without(scale, "--size") + code + Flags{json},
       "  pixoracle bench optimized libyuv pixman --op over-premul --size 1920x1080\n"
       "  pixoracle bench optimized opencv --filter area --alpha independent --from 4000x3000 "
       "--size 850x638"},
      {"list",
       "Name the subjects, targets, ops and formats",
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
