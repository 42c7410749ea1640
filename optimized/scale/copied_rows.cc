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
  const bool is_sparse = strip.layer().across.step > 2 * strip.layer().across.unit;
  // Wider vectors can permute whole pixels more cheaply than they can load blocks.
  if (is_quad && lanes > 8 && !is_sparse) return std::nullopt;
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

// Blocks that each hold as many pixels as lie close enough, and so are stored at uneven places.
class UnevenBlocks {
 public:
  UnevenBlocks(const Strip& strip, std::span<const std::int32_t> columns)
      : blocks_(blocks_that_copy(strip, columns)), direct_(blocks_.size()) {
    // The last blocks would be stored past the line, so they go to a short one of our own.
    while (direct_ > 0 && blocks_[direct_ - 1].to + ByteBlock::kBytes > strip.line_bytes())
      --direct_;
    tail_start_ = direct_ < blocks_.size() ? blocks_[direct_].to : strip.line_bytes();
    for (ByteBlock& block : std::span(blocks_).subspan(direct_))
      block.to -= static_cast<std::uint32_t>(tail_start_);
  }

  void copy(const ByteKernels& kernels, const CopiedLine& line) const {
    std::array<std::uint8_t, 2 * ByteBlock::kBytes> tail;
    kernels.shuffle(line.out, line.row, {blocks_.data(), direct_, line.row_ahead});
    kernels.shuffle(tail.data(), line.row,
                    {blocks_.data() + direct_, blocks_.size() - direct_, line.row_ahead});
    std::memcpy(line.out + tail_start_, tail.data(), line.bytes - tail_start_);
  }

 private:
  std::vector<ByteBlock> blocks_;
  std::size_t direct_;
  std::size_t tail_start_;
};

// `copy` makes a CopiedLine. A row that is like the last is copied from that.
template <class Copy>
class CopiedRows final : public FilteredRows {
 public:
  CopiedRows(const Strip& strip, Copy copy)
      : strip_(strip),
        rows_(strip.layer().down.nearest_pixels(strip.rows)),
        copy_(std::move(copy)) {}

  [[nodiscard]] bool writes_the_format() const override { return true; }
  void forget_rows() override { last_row_ = -1; }

  // The same as the base class's, but without a virtual call for each row.
  void render_band(Span rows, const std::uint8_t* dst, std::uint8_t* out,
                   std::ptrdiff_t stride) override {
    for (int y = rows.begin; y < rows.end; ++y) render(y, dst, out + (y - rows.begin) * stride);
  }

  void render(int y, const std::uint8_t* /*dst*/, std::uint8_t* out) override {
    const ConstImageView& image = strip_.layer().image;
    const auto at = static_cast<std::size_t>(y - strip_.rows.begin);
    const std::uint8_t* last_line = std::exchange(last_line_, out);
    if (std::exchange(last_row_, rows_[at]) == rows_[at]) {
      std::memcpy(out, last_line, strip_.line_bytes());
      return;
    }
    const int step = std::max(rows_[std::min(at + 1, rows_.size() - 1)] - rows_[at], 1);
    copy_(CopiedLine{out, strip_.line_bytes(), image.row(rows_[at]), strip_.dst.stride,
                     image.stride * step});
  }

 private:
  Strip strip_;
  std::vector<std::int32_t> rows_;
  Copy copy_;
  int last_row_ = -1;
  const std::uint8_t* last_line_ = nullptr;
};

}  // namespace

std::unique_ptr<FilteredRows> make_copied_rows(const Strip& strip) {
  const std::size_t bytes = strip.source_bytes();
  const auto width = static_cast<std::size_t>(strip.layer().image.width);
  if (width * bytes < ByteBlock::kBytes) return nullptr;
  const auto rows_by = [&]<class Copy>(Copy copy) -> std::unique_ptr<FilteredRows> {
    return std::make_unique<CopiedRows<Copy>>(strip, std::move(copy));
  };
  const LineKernels* kernels = &strip.kernels;
  const Axis& across = strip.layer().across;
  std::vector<std::int32_t> columns = across.nearest_pixels(strip.columns);

  const auto is_not_two_on = [](int column, int next) { return next != column + 2; };
  if ((bytes == 1 || bytes == kQuadBytes) &&
      std::ranges::adjacent_find(columns, is_not_two_on) == columns.end()) {
    return rows_by([kernels, bytes, first = static_cast<std::size_t>(columns[0])](CopiedLine line) {
      if (first == 0) {
        // No pixel comes before it to make a pair.
        std::memcpy(line.out, line.row, bytes);
        line.out += bytes;
        line.bytes -= bytes;
      }
      line.row += (first == 0 ? 1 : first - 1) * bytes;
      kernels->bytes.decimate(line, bytes);
    });
  }
  if (bytes == 1 && across.step > 6 * across.unit) {
    return rows_by([columns = std::move(columns)](const CopiedLine& line) {
      gather_bytes(line.out, line.row, columns);
    });
  }
  if (std::optional<PickTable> table = picks_that_copy(strip, columns)) {
    return rows_by([kernels, table = std::move(*table)](const CopiedLine& line) {
      kernels->bytes.copy_picks(line, table.picks());
    });
  }
  if (bytes == kQuadBytes) {
    return rows_by([kernels, width, columns = std::move(columns)](const CopiedLine& line) {
      kernels->pick(line.out, line.row, columns.data(), columns.size(), width, line.row_ahead);
    });
  }
  return rows_by([kernels, blocks = UnevenBlocks(strip, columns)](const CopiedLine& line) {
    blocks.copy(kernels->bytes, line);
  });
}

}  // namespace pixoracle::optimized
