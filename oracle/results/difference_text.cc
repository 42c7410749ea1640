#include "oracle/results/difference_text.h"

#include <span>

#include <fmt/format.h>

#include "oracle/support/numbers.h"

namespace pixoracle {
namespace {

// Channels with the same count are named together.
std::string counts_by_channel(const Entry& entry, const Differences& counted) {
  std::vector<std::pair<std::string, std::string>> groups;
  for (std::size_t i = 0; i < counted.differing.size(); ++i) {
    if (counted.differing[i] == 0) continue;
    const std::string name =
        name_of(entry.is_grey() && i != kAlpha ? Channel::gray : static_cast<Channel>(i));
    const std::string count =
        with_commas(counted.differing[i]) + " of " + with_commas(counted.compared[i]);
    if (!groups.empty() && groups.back().second == count) {
      groups.back().first += "," + name;
    } else {
      groups.emplace_back(name, count);
    }
  }
  std::string text;
  for (const auto& [names, count] : groups)
    text += fmt::format("{}{} in {}", text.empty() ? "" : ", ", count, names);
  return text;
}

std::string count_sentence(const Entry& entry, const Differences& all) {
  const Differences counted = entry.counted_differences();
  const std::string by = all.lowest == all.highest
                             ? fmt::format("{:+}", all.lowest)
                             : fmt::format("{:+} to {:+}", all.lowest, all.highest);
  const bool is_blend = entry.kind == Entry::Kind::blend_kernel;
  std::string text = fmt::format("it differs from {} by {}", entry.twin, by);
  if (counted.all_differing() > 0) {
    text += fmt::format(". {} that differ: {}", is_blend ? "Inputs of the sweep" : "Samples",
                        counts_by_channel(entry, counted));
  } else {
    text += ", but not in the counts of the sweep";
  }
  return text;
}

// A blend's sweep has its own sentence, unless it differs only where it repeats an input.
std::string parts_sentence(const Entry& entry) {
  const bool skips_first =
      entry.kind == Entry::Kind::blend_kernel && entry.counted_differences().all_differing() > 0;
  std::string parts;
  for (const Part& part : std::span(entry.parts).subspan(skips_first ? 1 : 0)) {
    if (!part.differences || !part.differences->any()) continue;
    parts += fmt::format(
        "{}{} in {}", parts.empty() ? "" : ", ",
        with_commas(part.differences->all_differing() + part.differences->repeated), part.name);
  }
  if (parts.empty()) return "";
  return fmt::format(". Differing samples in each {}part: {}", skips_first ? "other " : "", parts);
}

// Only for inputs whose range is clearly narrower than all.
std::string ranges_sentence(const Entry& entry, const Differences& all) {
  constexpr int kWidest = 223;
  const auto op = std::ranges::find(kTable<BlendOp>, entry.op, &OpInfo::name);
  if (op == kTable<BlendOp>.end() || all.least_inputs[0] > all.greatest_inputs[0]) return "";
  std::string text;
  for (std::size_t i = 0; i < kInputs.size(); ++i) {
    const int least = all.least_inputs[i];
    const int greatest = all.greatest_inputs[i];
    // An opacity or a destination's alpha of 255 may be the only one that there is.
    const bool is_usual = least == 255 && (kInputs[i].input & (kK | kDa | kM)) != 0;
    // All the levels of a narrow channel are no narrow range.
    const bool may_be_whole =
        least == 0 && contains(std::array{1, 15, 31, 63}, greatest) && entry.tops != kAllOnes;
    if (((op->colour_inputs | kM) & kInputs[i].input) == 0 || may_be_whole ||
        greatest - least > kWidest || is_usual)
      continue;
    text += text.empty() ? ". Colours were seen to differ only with " : ", ";
    text += least == greatest ? fmt::format("{}={}", kInputs[i].name, least)
                              : fmt::format("{} from {} to {}", kInputs[i].name, least, greatest);
  }
  return text;
}

std::string smallest_sentence(const Entry& entry) {
  if (entry.counterexamples.empty()) return "";
  const Counterexample& example = entry.counterexamples.front();
  std::string inputs;
  for (const auto& [name, value] : example.inputs) inputs += fmt::format(" {}={}", name, value);
  return fmt::format(". The smallest input is{}{}, which gives {} instead of {} in channel {}{}",
                     inputs, to_flags(example.params), example.sample.got,
                     example.twin_level.value_or(0), example.channel,
                     example.pattern.empty() ? "" : ". " + example.pattern);
}

std::string referee_sentence(const Entry& entry) {
  const Differences judged = entry.refereed_differences();
  const std::uint64_t count = judged.all_differing();
  if (count == 0) return "";
  const std::uint64_t level = count - judged.kernel_nearer - judged.twin_nearer;
  return fmt::format(
      ". {} {} sample{} over all channels: {} is nearer to the exact value in {}, and this kernel "
      "in {}{}",
      entry.counted_differences().all_differing() > 0 ? "That makes" : "Elsewhere it differs in",
      with_commas(count), count == 1 ? "" : "s", entry.twin, with_commas(judged.twin_nearer),
      with_commas(judged.kernel_nearer),
      level == 0 ? "" : fmt::format("; in {} they are equally far", with_commas(level)));
}

}  // namespace

std::string describe_differences(const Entry& entry) {
  const Differences all = entry.all_differences();
  return count_sentence(entry, all) + referee_sentence(entry) + ranges_sentence(entry, all) +
         smallest_sentence(entry) + parts_sentence(entry);
}

}  // namespace pixoracle
