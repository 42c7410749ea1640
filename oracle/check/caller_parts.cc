#include "oracle/check/caller_parts.h"

#include <fmt/format.h>

#include "oracle/hosting/abi_faults.h"
#include "oracle/hosting/isolation.h"
#include "oracle/hosting/runner/abi_check.h"
#include "oracle/inputs/painted_call.h"
#include "oracle/judging/digest.h"
#include "oracle/judging/probe.h"

namespace pixoracle {
namespace {

constexpr const char* kCallingConvention = "calling-convention";

// Every width up to past four vectors, and some long rows.
void for_each_small_call(const Probe& probe, std::uint64_t seed, int step,
                         const std::function<void(OwnedCall, Random&)>& visit) {
  const Job& job = probe.job();
  for (int index = 0; index < 280; index += step) {
    Random random(seed, std::uint64_t{3} << 60 | static_cast<unsigned>(index));
    const int width = index < 272 ? index + 1 : 1001 + 797 * (index - 272);
    const Size from{random.between(1, 2 * width), random.between(1, 9)};
    const auto content = static_cast<Content>(index % 2 == 0 ? 0 : random.below(kContents));
    OwnedCall call = probe.noise(from, {width, 1 + index % 5}, content, random);
    if (job.how.blend() != nullptr) call.how.set_opacity(any_opacity(job, random));
    place_anywhere(call, random);
    visit(std::move(call), random);
  }
}

// Whether noise in those arguments changes any result, or makes the kernel stray, crash or hang.
bool minds_noise(const Job& job, const Settings& settings, int arguments) {
  const auto compare = [&] {
    const Probe probe(job, settings);
    for_each_small_call(probe, settings.seed, 7, [&](OwnedCall call, Random& /*random*/) {
      const auto outcome = [&] {
        const std::optional<Image> output = probe.output(call);
        return std::pair(
            output ? digest_of(output->view(), probe.judges_alpha(output->format()), 0) : 0,
            probe.memory_findings().size());
      };
      const auto plain = outcome();
      call.placement.noisy_arguments = arguments | PIXORACLE_WITH_PROBES;
      if (outcome() != plain) throw KernelFailure(FindingKind::breaks_abi, "");
    });
  };
  // With noise in a count, a kernel may write anywhere.
  return run_apart(compare, std::min(settings.timeout, 5.0)).has_value();
}

void test_upper_halves(const Job& job, const Settings& settings, Part& part) {
  constexpr int kAll = PIXORACLE_WITH_PROBES - 1;
  // What fails without noise as well has another cause.
  if (!minds_noise(job, settings, kAll) || minds_noise(job, settings, 0)) return;
  std::vector<std::string> numbers;
  Finding finding{FindingKind::breaks_abi, "", {-1}};
  for (int left = kAll, argument = 0; left != 0; ++argument) {
    left &= left - 1;
    if (!minds_noise(job, settings, 1 << argument)) continue;
    numbers.push_back(std::to_string(argument + 1));
    finding.places.push_back("trusts the upper half of argument " + numbers.back());
    if (!minds_noise(job, settings, left)) break;
  }
  if (numbers.empty() || minds_noise(job, settings, 0)) return;
  std::ranges::sort(finding.places);
  finding.message = fmt::format(
      "it trusts the upper half of argument {}, counted from 1. The caller may leave anything in "
      "the "
      "bits from 32 up of an argument that is narrower than its register, so extend it first",
      join({numbers.begin(), numbers.end()}, " and of argument "));
  add_finding(part.findings, finding);
}

// `vary` makes a call one that only the promise allows, and says how.
void test_promise(const Job& job, const Settings& settings, FindingKind kind, Part& part,
                  const std::function<const char*(OwnedCall&, Random&)>& vary) {
  part.failed_samples = 0;
  for_each_small_call(Probe(job, settings), settings.seed, 1, [&](OwnedCall call, Random& random) {
    const char* how = vary(call, random);
    OwnedCall usual = call;
    usual.placement = call.placement.ordinary();
    const Probe probe(job, settings);
    const std::optional<Judged> plain = probe.judge(usual);
    std::optional<Judged> varied;
    try {
      varied = probe.judge(call);
    } catch (const KernelFailure& failure) {
      throw KernelFailure(failure.kind, fmt::format("{}, {}", failure.what(), how));
    }
    if (!plain || !varied || plain->strayed) return;
    for (Finding finding : probe.memory_findings()) {
      finding.message += fmt::format(", {}", how);
      add_finding(part.findings, finding);
    }
    for (std::size_t i = 0; i < plain->exact.size(); ++i) {
      if (!varied->failing[i] || !disagree(*plain, i, *varied, i) || ++*part.failed_samples > 1)
        continue;
      add_finding(part.findings, {kind, fmt::format("{} {}, but {} otherwise", varied->describe(i),
                                                    how, plain->got(i))});
    }
  });
}

const char* make_in_place(OwnedCall& call, Random& /*random*/) {
  std::copy_n(call.src.view().data, call.src.view().stride * call.src.height(),
              call.dst.view().data);
  // Where only the destination is premultiplied, both now have to be.
  call.make_valid();
  std::copy_n(call.dst.view().data, call.src.view().stride * call.src.height(),
              call.src.view().data);
  call.placement.in_place = true;
  return "when dst is src";
}

const char* make_bottom_up(OwnedCall& call, Random& random) {
  constexpr std::array kWays{"when the source's stride is negative",
                             "when the destination's stride is negative",
                             "when both strides are negative"};
  // A solid source has no rows.
  const int way = call.how.is_solid() ? 2 : random.between(1, 3);
  const int with_mask = call.mask ? random.below(3) : 0;
  call.placement.bottom_up = with_mask == 0 ? way : with_mask == 1 ? 4 : 7;
  return with_mask == 0   ? kWays.at(static_cast<std::size_t>(way - 1))
         : with_mask == 1 ? "when the mask's stride is negative"
                          : "when all strides are negative";
}

}  // namespace

std::vector<PlannedPart> caller_parts(const Job& job, const Settings& settings) {
  std::vector<PlannedPart> parts;
  const Subject& subject = *job.subject;
  if (job.only_case || job.is_brief || subject.is_formula) return parts;
  const auto add = [&](const char* name, const char* covers,
                       const std::function<void(Part&)>& test) {
    const auto run = [=](Part& part, const Advance& /*advance*/) {
      part.covers = covers;
      part.is_repeated = true;
      test(part);
    };
    parts.push_back({name, 0, run, 0, 2});
  };
  if (subject.terms.in_place) {
    add("in-place", "rows of up to 6,580 pixels with dst == src", [&](Part& part) {
      test_promise(job, settings, FindingKind::fails_in_place, part, make_in_place);
    });
  }
  if (subject.terms.bottom_up) {
    add("bottom-up", "small images with a negative stride in the source, the destination or both",
        [&](Part& part) {
          test_promise(job, settings, FindingKind::ignores_stride, part, make_bottom_up);
        });
  }
  if (subject.abi == Subject::Abi::nothing) return parts;
  const bool has_upper_halves = subject.abi == Subject::Abi::arguments_too &&
                                (subject.cpu == "x86_64" || subject.cpu == "aarch64");
  add(kCallingConvention,
      has_upper_halves
          ? "what every call leaves behind, and noise in the upper halves of narrow arguments"
          : "what every call leaves behind",
      [&job, &settings, has_upper_halves](Part& part) {
        if (has_upper_halves) test_upper_halves(job, settings, part);
      });
  return parts;
}

void add_abi_faults(Entry& entry) {
  const std::optional<Finding> finding = abi_finding();
  if (!finding) return;
  const auto part = std::ranges::find(entry.parts, kCallingConvention, &Part::name);
  add_finding(part == entry.parts.end() ? entry.findings : part->findings, *finding);
}

}  // namespace pixoracle
