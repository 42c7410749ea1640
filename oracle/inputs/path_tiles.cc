#include "oracle/inputs/path_tiles.h"

#include "oracle/inputs/contents.h"
#include "oracle/inputs/near_ties.h"

namespace pixoracle {
namespace {

constexpr std::size_t kTilePixels = 4096;
// A run is longer than four vectors of 64 pixels, and brings 256 new tuples.
constexpr std::size_t kRunPixels = 320;
constexpr std::size_t kNewInRun = 256;
constexpr std::size_t kRunsInTile = 16;

std::size_t pieces(std::size_t count, std::size_t each) { return (count + each - 1) / each; }
std::size_t length_of(const Image& list) { return static_cast<std::size_t>(list.width()); }

// Copies pixels of a list from `first` on, and goes round at its end. Returns the end of the copy.
std::uint8_t* copy_round(const Image& list, std::size_t first, std::size_t count,
                         std::uint8_t* to) {
  const auto bytes = static_cast<std::size_t>(info_of(list.format()).bytes);
  for (first %= length_of(list); count > 0; first = 0) {
    const std::size_t now = std::min(count, length_of(list) - first);
    to = std::copy_n(list.view().data + first * bytes, now * bytes, to);
    count -= now;
  }
  return to;
}

void repeat_pixel(const Image& list, std::size_t index, Image& image, int y) {
  std::uint8_t* row = image.bytes_at(0, y);
  repeat_start(row, copy_round(list, index, 1, row) - row, image.view().stride);
}

// A head stays at the start of its row. Other pixels stay at the end, and in the same kind of tail.
void pad_to_min_width(Rows& rows, const Terms& terms) {
  constexpr int kLeastTile = 64;
  const int lacking = terms.min_width - rows.before - std::min(rows.width, kLeastTile) - rows.after;
  if (lacking <= 0) return;
  const bool is_head = rows.width == 1 && rows.dst_offset > 0;
  const auto step = 2 * std::bit_floor(static_cast<unsigned>(std::min(rows.width, kLeastTile)));
  (is_head ? rows.after : rows.before) +=
      is_head ? lacking : static_cast<int>(rounded_up(lacking, step));
}

}  // namespace

PathTiles::PathTiles(const Job& job, Path path, const Settings& settings)
    : job_(job),
      path_(path),
      pairing_(path != Path::mask_runs ? path
               : job.how.is_solid()    ? Path::source_runs
                                       : Path::tails),
      settings_(settings) {
  const BlendDomain blend = job.domain();
  if (info_of(blend.formats.dst).has_colour()) lists_.push_back(lists_for(blend.inputs(0)));
  if (blend.judges_alpha()) lists_.push_back(lists_for(blend.inputs(kAlpha)));
  // Where nothing else can change along a run, each tuple takes a whole run of its own.
  const bool is_flat =
      path == Path::destination_runs && blend.how.is_solid && !blend.how.has_mask();
  if (domain_size(blend) > (is_flat ? 1U << 16 : 1U << 24))
    sample_size_ = settings.by_effort(1U << 10, 1U << 12, 0U);
}

PathTiles::Lists PathTiles::lists_for(unsigned used) const {
  const BlendDomain blend = job_.domain();
  PixelLists pixels(blend, used);
  Random random(0, used);
  // An image that the tuples do not depend on holds noise, unless it is the one with the runs.
  const auto as_row = [&](const std::vector<Pixel>& list, unsigned own, Format format,
                          bool has_runs) {
    Image row = drawn(static_cast<int>(list.size()), 1, format,
                      [&](int x, int /*y*/) { return list[static_cast<std::size_t>(x)]; });
    if ((used & own) == 0 && !has_runs) row = draw(Content::noise, {kNewInRun, 1}, format, random);
    if ((blend.op().premultiplied & own) != 0) limit_colours_to_alpha(row);
    put_noise_in_x_bytes(row, random);
    return row;
  };
  Lists lists{
      as_row(pixels.sources, kS | kSa, job_.formats.src, path_ == Path::source_runs),
      as_row(pixels.destinations, kD | kDa, job_.formats.dst, path_ == Path::destination_runs),
      as_row(pixels.masks, kM, blend.how.mask_format(job_.formats.src), path_ == Path::mask_runs),
      0,
      0,
      0};
  if (blend.how.is_solid) {
    std::swap(lists.sources, lists.held);
    std::swap(pixels.sources, pixels.masks);
  }
  lists.pairs = pixels.sources.size() * pixels.destinations.size();
  lists.rounds = pixels.masks.size();
  lists.tiles = pieces(lists.pairs, kTilePixels);
  if (pairing_ == Path::tails) return lists;
  const bool in_source = pairing_ == Path::source_runs;
  lists.tiles = pieces(length_of(in_source ? lists.sources : lists.destinations), kRunsInTile) *
                pieces(length_of(in_source ? lists.destinations : lists.sources), kNewInRun);
  return lists;
}

std::size_t PathTiles::count() const {
  std::size_t tiles = 0;
  for (const Lists& lists : lists_) tiles += lists.tiles * lists.rounds;
  return is_exhaustive() ? tiles * static_cast<std::size_t>(job_.opacity.count()) : sample_size_;
}

Tile PathTiles::tile(std::size_t index) const {
  Random random(settings_.seed, std::uint64_t{1} << 62 | index);
  const auto opacities = static_cast<std::size_t>(job_.opacity.count());
  const auto count_of = [](const Lists& lists) { return lists.tiles * lists.rounds; };
  std::size_t number = index / opacities;
  bool is_second = number >= count_of(lists_[0]);
  if (!is_exhaustive()) {
    is_second = lists_.size() > 1 && random.below(16) == 0;
    number = random.next() % count_of(lists_[is_second ? 1 : 0]);
  } else if (is_second) {
    number -= count_of(lists_[0]);
  }
  const Lists& lists = lists_[is_second ? 1 : 0];
  Tile tile{{job_.domain().at(job_.opacity.first + static_cast<int>(index % opacities)), {}, {}},
            is_second || !info_of(job_.formats.dst).has_colour(),
            0};
  (this->*(pairing_ == Path::tails ? &PathTiles::fill_tails : &PathTiles::fill_runs))(
      lists, number % lists.tiles, tile);
  add_held(lists, number / lists.tiles, tile);
  if (is_exhaustive()) return tile;
  // A sample would seldom have the two masks that most shortcuts are for.
  if (path_ == Path::mask_runs && random.below(2) == 0)
    tile.call.mask = filled(tile.call.dst.width(), tile.call.dst.height(),
                            job_.domain().how.mask_format(job_.formats.src),
                            index % 2 == 0 ? Pixel{} : kAllOnes);
  if (!tile.counts_alpha && random.below(8) == 0) move_towards_ties(tile, random);
  return tile;
}

void PathTiles::add_held(const Lists& lists, std::size_t round, Tile& tile) const {
  OwnedCall& call = tile.call;
  const Size size = call.dst.size();
  if (call.how.is_solid()) {
    if (call.how.has_mask()) call.mask = std::move(call.src);
    call.src = repeating(lists.held, static_cast<int>(round), 0, size);
  } else if (path_ == Path::mask_runs) {
    call.mask = repeating(lists.held, static_cast<int>(round), 0, size);
  } else if (call.how.has_mask()) {
    // Over the rounds, each place has every mask.
    Image mask(size.width, size.height, lists.held.format());
    copy_round(lists.held, round, static_cast<std::size_t>(size.pixels()), mask.view().data);
    call.mask = std::move(mask);
  }
}

// Pair n has pixel n of the longer list, and the other list moves on by one more at each round.
void PathTiles::fill_tails(const Lists& lists, std::size_t number, Tile& tile) const {
  const std::size_t first = number * kTilePixels;
  const std::size_t count = std::min(kTilePixels, lists.pairs - first);
  // Rows of any width that a kernel can ask for then fit.
  const std::size_t width = pieces(count, 64) * 64;
  tile.repeated = static_cast<int>(width - count);
  tile.call.src = Image(static_cast<int>(width), 1, lists.sources.format());
  tile.call.dst = Image(static_cast<int>(width), 1, job_.formats.dst);
  // A list of noise is no part of the pairs, so it never leads.
  const bool source_leads = lists.pairs == length_of(lists.sources) ||
                            (lists.pairs != length_of(lists.destinations) &&
                             length_of(lists.sources) >= length_of(lists.destinations));
  const Image& leader = source_leads ? lists.sources : lists.destinations;
  const Image& follower = source_leads ? lists.destinations : lists.sources;
  std::uint8_t* leading = copy_round(leader, 0, width - count,
                                     (source_leads ? tile.call.src : tile.call.dst).view().data);
  std::uint8_t* following = copy_round(follower, 0, width - count,
                                       (source_leads ? tile.call.dst : tile.call.src).view().data);
  for (std::size_t pair = first; pair < first + count;) {
    const std::size_t place = pair % length_of(leader);
    const std::size_t now = std::min(length_of(leader) - place, first + count - pair);
    leading = copy_round(leader, place, now, leading);
    following = copy_round(follower, place + pair / length_of(leader), now, following);
    pair += now;
  }
}

void PathTiles::fill_runs(const Lists& lists, std::size_t number, Tile& tile) const {
  const bool in_source = pairing_ == Path::source_runs;
  const Image& held = in_source ? lists.sources : lists.destinations;
  const Image& varied = in_source ? lists.destinations : lists.sources;
  const std::size_t groups = pieces(length_of(held), kRunsInTile);
  const std::size_t first_held = number % groups * kRunsInTile;
  const std::size_t first_varied = number / groups * kNewInRun;
  const std::size_t repeated = kRunPixels - std::min(kNewInRun, length_of(varied) - first_varied);
  const auto height = static_cast<int>(std::min(kRunsInTile, length_of(held) - first_held));
  tile.repeated = static_cast<int>(repeated);
  tile.call.src = Image(kRunPixels, height, lists.sources.format());
  tile.call.dst = Image(kRunPixels, height, job_.formats.dst);
  for (int y = 0; y < height; ++y) {
    repeat_pixel(held, first_held + static_cast<std::size_t>(y),
                 in_source ? tile.call.src : tile.call.dst, y);
    copy_round(varied, first_varied + kRunPixels * length_of(varied) - repeated, kRunPixels,
               (in_source ? tile.call.dst : tile.call.src).bytes_at(0, y));
  }
}

// Changes one colour of each pixel, in the image that has no runs.
void PathTiles::move_towards_ties(Tile& tile, Random& random) const {
  constexpr int kTries = 32;
  OwnedCall& call = tile.call;
  const BlendDomain blend = job_.domain();
  const Input colour = path_ == Path::destination_runs || (blend.inputs(0) & kD) == 0 ? kS : kD;
  if (colour == kS && blend.how.is_solid) return;
  Image& image = colour == kS ? call.src : call.dst;
  for (int y = 0; y < image.height(); ++y) {
    for (int x = 0; x < image.width(); ++x) {
      const std::size_t channel =
          random.next() % std::max<std::size_t>(colour_count(image.format()), 1);
      BlendPixels given = pixels_at(call, x, y);
      move_near_a_tie(blend, {colour, kTries}, channel, given, random);
      image.set(x, y, colour == kS ? given.src : given.dst);
    }
  }
}

std::vector<Rows> PathTiles::arrangements(std::size_t index) const {
  if (path_ != Path::tails) return {{kRunPixels}};
  Random random(0, index);
  const Subject& subject = *job_.subject;
  const int src_bytes = info_of(job_.formats.src).bytes;
  const int dst_bytes = info_of(job_.formats.dst).bytes;
  // One pixel is all tail, and the last pixel before an aligned address is all head.
  std::vector<Rows> all{{subject.terms.width_multiple}};
  const bool has_heads = subject.is_guarded && subject.terms.address_multiple <= dst_bytes &&
                         subject.terms.width_multiple == 1;
  if (has_heads) all.push_back({1, 64 - src_bytes, 64 - dst_bytes});
  // A kernel may keep its head and tail for rows that also have whole vectors. One tuple to such a
  // row costs 65 pixels.
  if (domain_size(job_.domain()) <= settings_.by_effort(0U, 1U << 16, 1U << 24)) {
    all.push_back({.width = subject.terms.width_multiple, .before = 64});
    if (has_heads) all.push_back({1, 64 - src_bytes, 64 - dst_bytes, false, 0, 64});
  }

  // A tail that follows whole vectors, and a head that they follow.
  const int offset = random.below(2) == 0 ? 0 : random.below(16);
  std::vector<Rows> others{
      {subject.width_from(random.between(2, 127)), offset * src_bytes, offset * dst_bytes}};
  // A loop for a source that is not aligned when the destination is.
  const int ahead = random.between(1, 3);
  if (subject.is_guarded)
    others.push_back({kTilePixels, (offset + ahead) * src_bytes, offset * dst_bytes});
  // A kernel may halve its step on the way to the tail. Most often it stops at 16 bytes.
  const int usual_step = settings_.effort == Effort::quick ? 0 : dst_bytes == 1 ? 16 : 4;
  for (int width = 2 * subject.terms.width_multiple; width < 64; width *= 2)
    (width == usual_step ? all : others).push_back({width});
  // In a large domain, the tiles share those out.
  if (settings_.effort != Effort::max && domain_size(job_.domain()) > 1 << 20) {
    random.shuffle(others);
    others.resize(std::min<std::size_t>(others.size(), 2));
  }
  all.insert(all.end(), others.begin(), others.end());

  // A kernel that works in blocks may fail at just one width. The whole tiles share those out too.
  const std::size_t whole_tiles = std::max<std::size_t>(lists_[0].pairs / kTilePixels, 1) *
                                  lists_[0].rounds * static_cast<std::size_t>(job_.opacity.count());
  const auto sharers = static_cast<int>(std::min({count(), whole_tiles, kTilePixels}));
  const int widest = settings_.by_effort<int>(1100, 2100, kTilePixels);
  for (Rows& rows : all) pad_to_min_width(rows, subject.terms);
  if (index >= static_cast<std::size_t>(sharers)) return all;
  for (int width = 128 + static_cast<int>(index); width <= widest; width += sharers) {
    const int skew = random.below(2) == 0 ? 0 : random.below(64);
    if (subject.takes_widths(width, width))
      all.push_back({width, (offset + skew) * src_bytes, offset * dst_bytes, true});
  }
  return all;
}

OwnedCall PathTiles::arranged(const Tile& tile, const Rows& rows) const {
  OwnedCall call{
      tile.call.how,
      {},
      {},
      {.guard_before = true, .src_slack = rows.src_offset, .dst_slack = rows.dst_offset}};
  if (path_ != Path::tails)
    return {call.how, tile.call.src, tile.call.dst, call.placement, tile.call.mask};
  const int width = std::min(rows.width, tile.call.dst.width());
  const auto lay_out = [&](const Image& row, Image& image, int& gap) {
    image = Image(rows.before + width + rows.after,
                  rows.is_one_row ? 1 : (row.width() + width - 1) / width, row.format());
    if (image.width() == width) {
      copy_round(row, 0, static_cast<std::size_t>(image.size().pixels()), image.view().data);
    } else {
      for (int y = 0; y < image.height(); ++y)
        copy_round(
            row,
            static_cast<std::size_t>((rows.before + 1) * row.width() + y * width - rows.before),
            length_of(image), image.bytes_at(0, y));
    }
    // Every row starts at the same offset, and a gap keeps a kernel from joining them. In another
    // process each byte of a gap is checked, so rows there are aligned only for 16-byte vectors.
    const int alignment = job_.subject->run_elsewhere ? 16 : 64;
    gap = alignment - static_cast<int>(image.view().stride % alignment);
  };
  lay_out(tile.call.src, call.src, call.placement.src_gap);
  lay_out(tile.call.dst, call.dst, call.placement.dst_gap);
  int follows_the_others = 0;
  if (tile.call.mask) lay_out(*tile.call.mask, call.mask.emplace(), follows_the_others);
  return call;
}

}  // namespace pixoracle
