#include "oracle/check/tuple_sweep.h"

#include <bit>
#include <memory>

#include "oracle/inputs/contents.h"
#include "oracle/judging/ramp_runner.h"
#include "oracle/judging/row_judge.h"

namespace pixoracle {
namespace {

// A row is never shorter than four of the widest vectors, so that it goes through a kernel's main
// loop.
constexpr std::size_t kShortestRow = 256;
constexpr std::size_t kLongestRow = 2048;
constexpr std::size_t kPixelsOfAUnit = std::size_t{1} << 20;

std::size_t row_width(std::size_t count) {
  return std::bit_ceil(std::clamp(count, kShortestRow, kLongestRow));
}

}  // namespace

// The calls of one unit.
class TupleSweep::Rows {
 public:
  Rows(const Job& job, const Block& block, std::size_t piece, BlendJudge& judge)
      : job_(job),
        block_(block),
        first_(piece * kLongestRow),
        count_(std::min(kLongestRow, block.strips[block.leader].count - first_)),
        width_(row_width(count_)),
        judge_(judge),
        rows_(judge),
        map_(judge) {}

  void run(std::size_t round, int opacity, std::uint64_t key) {
    std::array<ConstImageView, 3> given;
    std::array<ImageView, 3> copies;
    // The source comes last, so that a solid one changes least often.
    for (const std::size_t i : {1U, 2U, 0U}) {
      const Strip& strip = block_.strips[i];
      const std::size_t start = i == block_.leader ? first_ : round % strip.count;
      if (i != block_.leader) round /= strip.count;
      given[i] = columns_of(strip.pixels.view(), static_cast<int>(start),
                            static_cast<int>(start + width_));
      const int bytes = info_of(given[i].format).bytes;
      copies[i] = {buffers_[i].data(), given[i].width, 1, std::ptrdiff_t{given[i].width} * bytes,
                   given[i].format};
      const bool is_one_colour = i == 0 && job_.how.is_solid();
      std::copy_n(given[i].data, is_one_colour ? bytes : copies[i].stride, copies[i].data);
      if (is_one_colour) repeat_start(copies[i].data, bytes, copies[i].stride);
    }
    Call call{copies[1], copies[0], job_.domain().at(opacity)};
    if (call.how.has_mask()) call.mask = copies[2];
    job_.sweep(call, {block_.counted, judge_.differences, count_, width_});
    // A kernel may have written into its copies.
    call.src = job_.how.is_solid() ? columns_of(given[0], 0, call.dst.width) : given[0];
    if (call.mask) call.mask = given[2];
    judge_.add_to_digest(call, given[1], key);
    const auto count = static_cast<int>(count_);
    rows_.judge(call.columns(0, count), columns_of(given[1], 0, count), judge_.tallies,
                block_.counted, &map_);
    if (count_ == width_) return;
    Call rest = call.columns(count, call.dst.width);
    if (job_.how.is_solid()) rest.src = call.src;
    rows_.judge(rest, columns_of(given[1], count, call.dst.width), judge_.tallies, 0);
  }

  void finish() { map_.flush(); }

 private:
  alignas(64) std::array<std::array<std::uint8_t, 4 * kLongestRow + kSpareBytes>, 3> buffers_{};
  const Job& job_;
  const Block& block_;
  std::size_t first_;
  std::size_t count_;  // of new pixels in a row. The others repeat some
  std::size_t width_;
  BlendJudge& judge_;
  RowJudge rows_;
  MapCells map_;
};

std::uint64_t sweep_bound(const Job& job, const Settings& settings) {
  return job.is_brief ? 1 << 16 : tuple_bound(settings.effort);
}

TupleSweep::TupleSweep(const Job& job, const Settings& settings, std::size_t channel)
    : job_(job),
      seed_(settings.seed),
      used_(job.domain().inputs(channel)),
      is_sampled_(domain_size(job.domain(), channel) > sweep_bound(job, settings)) {
  const BlendDomain blend = job.domain();
  const PixelLists lists(blend, used_);
  const std::vector<Strip> sources = strips_of(lists.sources, kS | kSa, blend.formats.src);
  const std::vector<Strip> destinations =
      strips_of(lists.destinations, kD | kDa, blend.formats.dst);
  const Strip masks = strips_of(lists.masks, kM, blend.how.mask_format(blend.formats.src)).front();
  // A sample proves nothing at any size, so it need not take as long as the largest proof.
  const std::uint64_t sample = std::min<std::uint64_t>(sweep_bound(job, settings), 1 << 28);
  const std::size_t unit_pixels =
      is_sampled_ ? std::max<std::size_t>(sample >> 10, kLongestRow) : kPixelsOfAUnit;
  constexpr unsigned kGreenOnly = 2;
  for (const Strip& above : sources) {
    for (const Strip& below : destinations) {
      add_block({{above, below, masks},
                 channel == kAlpha ? RowJudge::kAlphaOnly
                 : blocks_.empty() ? RowJudge::kColours
                                   : kGreenOnly},
                unit_pixels);
    }
  }
  units_ =
      is_sampled_ ? sample / unit_pixels : units_ * static_cast<std::size_t>(blend.opacity.count());
}

// There are two where green has twice as many levels as red. Red and blue only repeat in the
// second.
std::vector<TupleSweep::Strip> TupleSweep::strips_of(std::vector<Pixel> list, unsigned inputs,
                                                     Format format) const {
  const auto strip_of = [&](std::span<const Pixel> part) {
    const auto length = static_cast<int>(part.size() + kLongestRow);
    Strip strip{
        drawn(length, 1, format,
              [&](int x, int /*y*/) { return part[static_cast<std::size_t>(x) % part.size()]; }),
        part.size()};
    Random random(0, inputs);
    // An image that the tuples do not depend on holds noise.
    if ((used_ & inputs) == 0) strip.pixels = draw(Content::noise, {length, 1}, format, random);
    if ((job_.domain().op().premultiplied & inputs) != 0) limit_colours_to_alpha(strip.pixels);
    return strip;
  };
  const FormatInfo& layout = info_of(format);
  if (layout.top(0) == layout.top(1) || (used_ & inputs & (kS | kD)) == 0) return {strip_of(list)};
  const auto upper = std::stable_partition(
      list.begin(), list.end(), [&](const Pixel& pixel) { return pixel[1] <= layout.top(0); });
  return {strip_of({list.begin(), upper}), strip_of({upper, list.end()})};
}

void TupleSweep::add_block(Block block, std::size_t unit_pixels) {
  const auto& strips = block.strips;
  block.leader = static_cast<std::size_t>(
      std::ranges::max_element(strips.begin() + (job_.how.is_solid() ? 1 : 0), strips.end(), {},
                               &Strip::count) -
      strips.begin());
  const std::size_t length = strips[block.leader].count;
  block.pieces = (length + kLongestRow - 1) / kLongestRow;
  block.rounds = strips[0].count * strips[1].count * strips[2].count / length;
  block.chunk = unit_pixels / row_width(length);
  units_ += block.units();
  blocks_.push_back(std::move(block));
}

void TupleSweep::run(std::size_t unit, std::uint64_t key, BlendJudge& judge) const {
  const auto opacities = static_cast<std::size_t>(job_.opacity.count());
  const Block* block = blocks_.data();
  std::size_t number = unit / opacities;
  if (is_sampled_) {
    block += unit % blocks_.size();
    number = unit / blocks_.size();
  }
  for (; !is_sampled_ && number >= block->units(); ++block) number -= block->units();
  const auto rows = std::make_unique<Rows>(job_, *block, number % block->pieces, judge);
  const std::size_t first = is_sampled_ ? 0 : number / block->pieces * block->chunk;
  const std::size_t count =
      is_sampled_ ? block->chunk : std::min(block->chunk, block->rounds - first);
  Random random(seed_, key);
  for (std::size_t n = 0; n < count; ++n) {
    const std::size_t round = is_sampled_ ? random.next() % block->rounds : first + n;
    const std::size_t opacity = (is_sampled_ ? random.next() : unit) % opacities;
    rows->run(round, job_.opacity.first + static_cast<int>(opacity), key << 20 | n);
  }
  rows->finish();
}

}  // namespace pixoracle
