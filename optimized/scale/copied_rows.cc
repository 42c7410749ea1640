#include <cstring>

#include "optimized/scale/block_table.h"
#include "optimized/scale/byte_rows.h"
#include "optimized/scale/line_buffer.h"

namespace pixoracle::optimized {
namespace {

class CopiedRows final : public FilteredRows {
 public:
  explicit CopiedRows(const Strip& strip)
      : strip_(strip),
        bytes_(strip.pixels() * strip.source_bytes()),
        columns_(strip.layer().across.nearest_pixels(strip.columns)),
        rows_(strip.layer().down.nearest_pixels(strip.rows)) {
    const auto is_not_two_on = [](int column, int next) { return next != column + 2; };
    decimates_ = strip.source_bytes() == 1 && std::adjacent_find(columns_.begin(), columns_.end(),
                                                                 is_not_two_on) == columns_.end();
    if (strip.source_bytes() == kQuadBytes || decimates_) return;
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
    if (decimates_) return strip_.kernels.bytes.decimate(out, row + columns_[0], bytes_, ahead);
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
  bool decimates_ = false;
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
