#include <cstring>

#include "optimized/scale/block_table.h"
#include "optimized/scale/byte_rows.h"
#include "optimized/scale/pick_table.h"

namespace pixoracle::optimized {
namespace {

// Null where whole vectors are not the best way.
std::optional<PickTable> picks_that_copy(const Strip& strip,
                                         std::span<const std::int32_t> columns) {
  const std::size_t bytes = strip.source_bytes();
  const std::size_t lanes = strip.kernels.floats.lanes();
  const bool is_quad = bytes == kQuadBytes;
  // Wider vectors can permute whole pixels more cheaply than they can load blocks.
  if (is_quad && lanes > 8) return std::nullopt;
  const bool is_sparse = strip.layer().across.step > 2 * strip.layer().across.unit;
  std::vector<std::uint32_t> starts;
  starts.reserve(strip.line_bytes());
  for (const std::int32_t column : columns) {
    for (std::size_t channel = 0; channel < (is_quad ? 1 : bytes); ++channel)
      starts.push_back(
          static_cast<std::uint32_t>(static_cast<std::size_t>(column) * bytes + channel));
  }
  static constexpr std::array kWholePixel{0, 1, 2, 3};
  return PickTable::make(std::move(starts), std::span(kWholePixel).first(is_quad ? 4 : 1),
                         static_cast<std::size_t>(strip.layer().image.width) * bytes, 4 * lanes,
                         is_quad && is_sparse ? Picks::Load::word : Picks::Load::block);
}

// Where the bytes lie so far apart that a block would hold few.
void gather_bytes(std::uint8_t* out, const std::uint8_t* row,
                  std::span<const std::int32_t> columns) {
  std::size_t x = 0;
  for (; x + 8 <= columns.size(); x += 8) {
    for (std::size_t n = x; n < x + 8; ++n) out[n] = row[columns[n]];
  }
  for (; x < columns.size(); ++x) out[x] = row[columns[x]];
}

class CopiedRows final : public FilteredRows {
 public:
  explicit CopiedRows(const Strip& strip)
      : strip_(strip),
        bytes_(strip.line_bytes()),
        columns_(strip.layer().across.nearest_pixels(strip.columns)),
        rows_(strip.layer().down.nearest_pixels(strip.rows)) {
    const auto is_not_two_on = [](int column, int next) { return next != column + 2; };
    decimates_ =
        (strip.source_bytes() == 1 || strip.source_bytes() == kQuadBytes) &&
        std::adjacent_find(columns_.begin(), columns_.end(), is_not_two_on) == columns_.end();
    const Axis& across = strip.layer().across;
    gathers_ = strip.source_bytes() == 1 && across.step > 6 * across.unit;
    if (decimates_ || gathers_) return;
    picks_ = picks_that_copy(strip, columns_);
    if (picks_ || strip.source_bytes() == kQuadBytes) return;
    blocks_ = blocks_that_copy(strip, columns_);
    // The last blocks would be stored past the line, so they go to a short one of our own.
    for (direct_ = blocks_.size();
         direct_ > 0 && blocks_[direct_ - 1].to + ByteBlock::kBytes > bytes_;)
      --direct_;
    tail_start_ = direct_ < blocks_.size() ? blocks_[direct_].to : bytes_;
    for (ByteBlock& block : std::span(blocks_).subspan(direct_))
      block.to -= static_cast<std::uint32_t>(tail_start_);
  }

  [[nodiscard]] bool writes_the_format() const override { return true; }
  void forget_rows() override { last_row_ = -1; }

  void render(int y, const std::uint8_t* /*dst*/, std::uint8_t* out) override {
    const ConstImageView& image = strip_.layer().image;
    const auto at = static_cast<std::size_t>(y - strip_.rows.begin);
    const std::uint8_t* last_line = std::exchange(last_line_, out);
    if (std::exchange(last_row_, rows_[at]) == rows_[at]) {
      std::memcpy(out, last_line, bytes_);
      return;
    }
    const std::uint8_t* row = image.row(rows_[at]);
    const std::ptrdiff_t ahead =
        image.stride * std::max(rows_[std::min(at + 1, rows_.size() - 1)] - rows_[at], 1);
    const CopiedLine line{out, bytes_, row, strip_.dst.stride, ahead};
    if (picks_) return strip_.kernels.bytes.copy_picks(line, picks_->picks());
    if (gathers_) return gather_bytes(out, row, columns_);
    if (decimates_)
      return strip_.kernels.bytes.decimate(
          {out, bytes_, row + static_cast<std::size_t>(columns_[0]) * strip_.source_bytes(), 0,
           ahead},
          strip_.source_bytes());
    if (blocks_.empty())
      return strip_.kernels.pick(out, row, columns_.data(), strip_.pixels(),
                                 static_cast<std::size_t>(image.width), ahead);
    std::array<std::uint8_t, 2 * ByteBlock::kBytes> tail;
    strip_.kernels.bytes.shuffle(out, row, {blocks_.data(), direct_, ahead});
    strip_.kernels.bytes.shuffle(tail.data(), row,
                                 {blocks_.data() + direct_, blocks_.size() - direct_, ahead});
    std::memcpy(out + tail_start_, tail.data(), bytes_ - tail_start_);
  }

 private:
  Strip strip_;
  std::size_t bytes_;
  std::vector<std::int32_t> columns_;
  std::vector<std::int32_t> rows_;
  std::vector<ByteBlock> blocks_;
  std::size_t direct_ = 0;
  std::size_t tail_start_ = 0;
  std::optional<PickTable> picks_;
  bool decimates_ = false;
  bool gathers_ = false;
  int last_row_ = -1;
  const std::uint8_t* last_line_ = nullptr;
};

}  // namespace

std::unique_ptr<FilteredRows> make_copied_rows(const Strip& strip) {
  if (static_cast<std::size_t>(strip.layer().image.width) * strip.source_bytes() <
      ByteBlock::kBytes)
    return nullptr;
  return std::make_unique<CopiedRows>(strip);
}

}  // namespace pixoracle::optimized
