#include "oracle/inputs/recipe.h"

#include <algorithm>
#include <cstring>

#include "oracle/inputs/looks.h"

namespace pixoracle {
namespace {

using Rest = ImageRecipe::Rest;

void fill_with_noise(std::uint8_t* bytes, std::size_t count, Random& random) {
  for (std::size_t at = 0; at < count; at += 8) {
    const std::uint64_t word = random.next();
    std::memcpy(bytes + at, &word, std::min<std::size_t>(8, count - at));
  }
}

Image unpinned(const ImageRecipe& recipe, const Image* model, std::size_t pixel, Random random) {
  if (recipe.rest == Rest::dither) return paint_dither(recipe.size, recipe.format, 0, random);
  if (recipe.rest == Rest::white)
    return filled(recipe.size.width, recipe.size.height, recipe.format, grey(255));
  Image image(recipe.size.width, recipe.size.height, recipe.format);
  if (recipe.size.pixels() == 0) return image;
  const ImageView view = image.view();
  const FormatInfo& format = info_of(recipe.format);
  const auto bytes = static_cast<std::size_t>(format.bytes);
  const std::size_t total = bytes * static_cast<std::size_t>(recipe.size.pixels());
  if (recipe.rest == Rest::one_pixel) {
    if (model != nullptr) {
      const std::size_t place = pixel % static_cast<std::size_t>(model->size().pixels());
      std::copy_n(model->view().data + bytes * place, bytes, view.data);
    } else {
      Random own(random.next(), pixel);
      fill_with_noise(view.data, bytes, own);
    }
    for (std::size_t done = bytes; done < total; done *= 2)
      std::copy_n(view.data, std::min(done, total - done), view.data + done);
  } else if (recipe.rest == Rest::model && model != nullptr) {
    const ConstImageView tile = model->view();
    for (int y = 0; y < view.height; ++y) {
      for (std::ptrdiff_t at = 0; at < view.stride; at += tile.stride)
        std::copy_n(tile.row(y % tile.height), std::min(tile.stride, view.stride - at),
                    view.row(y) + at);
    }
  } else {
    fill_with_noise(view.data, total, random);
    if (recipe.rest == Rest::opaque_noise && format.has_alpha()) {
      for (auto at = static_cast<std::size_t>(format.byte_of(kAlpha)); at < total; at += bytes)
        view.data[at] = 255;
    }
  }
  return image;
}

void pin(Image& image, const ImageRecipe& recipe, bool is_sprinkled, Random random) {
  const auto bytes = static_cast<std::size_t>(info_of(recipe.format).bytes);
  std::uint8_t* pixel = image.view().data;
  bool is_pinned = false;
  for (std::int64_t left = recipe.size.pixels(), run = 0; left > 0; --left, pixel += bytes) {
    if (is_sprinkled && run-- == 0) {
      is_pinned = !is_pinned;
      run = random.below(random.below(8) == 0 ? 80 : 3);
    }
    for (std::size_t i = 0; i < bytes && (is_pinned || !is_sprinkled); ++i)
      pixel[i] = recipe.pins[i].value_or(pixel[i]);
  }
}

}  // namespace

CallMaker::CallMaker(const Job& job, const Settings& settings, std::vector<CaseSet> sets)
    : job_(job),
      seed_(settings.seed),
      // Room for 2^22, 2^23 and 2^24 pixels in each of a blend's images.
      most_pixels_(settings.by_effort(9'000'000, 17'500'000, 35'000'000)),
      sets_(std::move(sets)) {}

Recipe CallMaker::plain(Size from, Size to) const {
  to.width = job_.subject->width_from(to.width);
  Recipe recipe{job_.how,
                {job_.how.blend() != nullptr ? to : from, job_.formats.src},
                {to, job_.formats.dst}};
  // At either end, a kernel may take a shortcut past all the rest.
  if (job_.how.blend() != nullptr && job_.opacity.count() > 1)
    recipe.how.set_opacity(job_.opacity_for(171));
  return recipe;
}

OwnedCall CallMaker::model(std::size_t set, std::size_t index) const {
  return sets_[set].call(index, seed_, set);
}

Recipe CallMaker::recipe_of(const OwnedCall& model, std::size_t set, std::size_t index) {
  return {model.how,
          {model.src.size(), model.src.format(), {}, Rest::model},
          {model.dst.size(), model.dst.format(), {}, Rest::model},
          model.placement,
          set,
          index,
          0,
          false,
          {{}, Format::a8, {}, Rest::model}};
}

bool CallMaker::allows(const Recipe& recipe) const {
  const Size from = recipe.src.size;
  const Size to = recipe.dst.size;
  const Placement& at = recipe.placement;
  const auto fits = [&](Size size, int gap, int slack) {
    return size.width >= (recipe.how.blend() != nullptr ? 0 : 1) && size.height >= 1 &&
           size.width < kMaxSide && size.height < kMaxSide && gap >= 0 && slack >= 0 &&
           slack <= 1 << 16 &&
           std::int64_t{gap + job_.subject->terms.address_multiple - 1} * size.height <=
               most_pixels_;
  };
  // A scaler of two passes keeps an image with the width of one and the height of the other.
  return fits(from, at.src_gap, at.src_slack) && fits(to, at.dst_gap, at.dst_slack) &&
         job_.subject->takes_widths(from.width, to.width) &&
         job_.opacity_for(recipe.how.opacity()) == recipe.how.opacity() &&
         recipe.pixels() <= most_pixels_ && recipe.pixels() < job_.too_many_pixels &&
         Size{from.width, to.height}.pixels() <= most_pixels_ &&
         Size{to.width, from.height}.pixels() <= most_pixels_;
}

OwnedCall CallMaker::call(const Recipe& recipe) const {
  if (!recipe.set) return call(recipe, nullptr);
  const OwnedCall made = model(*recipe.set, recipe.index);
  return call(recipe, &made);
}

OwnedCall CallMaker::call(const Recipe& recipe, const OwnedCall* model) const {
  const auto image = [&](const ImageRecipe& part, const Image* from, std::uint64_t stream) {
    Image made = unpinned(part, from, recipe.pixel, Random(seed_, recipe.index << 2 | stream));
    if (part.has_pins()) pin(made, part, recipe.is_sprinkled, Random(seed_, recipe.index << 2));
    return made;
  };
  OwnedCall made{recipe.how, image(recipe.src, model != nullptr ? &model->src : nullptr, 1),
                 image(recipe.dst, model != nullptr ? &model->dst : nullptr, 2), recipe.placement};
  if (recipe.how.has_mask()) {
    ImageRecipe mask = recipe.mask;
    mask.size = recipe.dst.size;
    mask.format = recipe.how.blend()->mask_format(recipe.src.format);
    made.mask = image(mask, model != nullptr && model->mask ? &*model->mask : nullptr, 3);
  }
  made.make_valid();
  return made;
}

std::vector<Recipe> CallMaker::variants(const Recipe& recipe) const {
  std::vector<Recipe> all{recipe};
  const auto add = [&](Recipe variant, Rest above, Rest below) {
    variant.src.rest = above;
    variant.dst.rest = below;
    if (allows(variant)) all.push_back(variant);
  };
  const bool is_noise = recipe.src.rest == Rest::noise && recipe.dst.rest == Rest::noise;
  if (!is_noise) add(recipe, Rest::noise, Rest::noise);
  // A limit on a scaler's sizes mostly guards the range of a sum, which white fills.
  const bool is_blend = recipe.how.blend() != nullptr;
  if (!is_blend) add(recipe, Rest::white, Rest::noise);
  if (recipe.pixels() > 300'000) return all;
  add(recipe, Rest::opaque_noise, Rest::noise);
  if (!is_blend) add(recipe, Rest::dither, Rest::noise);

  // Whole factors keep a scaler's zoom.
  const Size to = recipe.dst.size;
  const Size from = recipe.src.size;
  const int across = (is_blend ? 1000 : 130) / std::max({to.width, from.width / 2, 1}) | 1;
  const int down = (is_blend ? 4 : 9) / std::max(to.height, from.height / 2) | 1;
  std::vector<Size> enlargements{{across, down}};
  if (across > 1 && down > 1) enlargements.insert(enlargements.end(), {{across, 1}, {1, down}});
  for (const Size factors : enlargements) {
    Recipe larger = recipe;
    for (Size* size : {&larger.src.size, &larger.dst.size})
      *size = {size->width * factors.width, size->height * factors.height};
    if (larger.pixels() > 50'000) continue;
    add(larger, Rest::noise, Rest::noise);
    if (!is_noise) add(larger, recipe.src.rest, Rest::noise);
    if (!is_noise && is_blend) add(larger, Rest::noise, recipe.dst.rest);
    if (!recipe.src.has_pins() && !recipe.dst.has_pins() && !recipe.mask.has_pins()) continue;
    add(larger, Rest::opaque_noise, Rest::opaque_noise);
    larger.is_sprinkled = true;
    add(larger, Rest::noise, Rest::noise);
  }
  return all;
}

}  // namespace pixoracle
