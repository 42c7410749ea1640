#include "oracle/inputs/second_calls.h"

#include "oracle/inputs/contents.h"
#include "oracle/inputs/looks.h"
#include "oracle/inputs/painted_call.h"

namespace pixoracle {
namespace {

OwnedCall after(OwnedCall earlier, OwnedCall call) {
  // With the guard before them, images start at the same address in both calls.
  earlier.placement.guard_before = call.placement.guard_before = true;
  earlier.make_valid();
  call.make_valid();
  call.earlier = std::make_shared<const OwnedCall>(std::move(earlier));
  return call;
}

// A key may hold some pixels of an image, most likely those at its ends. `nearest` may pass over
// one row, but not two.
void repaint_middle(Image& image, Random& random) {
  const int width = image.width();
  for (int y = image.height() / 3; y <= image.height() * 2 / 5; ++y) {
    for (int x = width / 3; x < width * 2 / 5; ++x) image.set(x, y, translucent_grey(random));
  }
}

// Each case has sizes of its own, so that no other case can have filled the cache.
OwnedCall plain_call(const Job& job, Look look, Size from, Size to, std::size_t index,
                     Random& random) {
  to.width = job.subject->width_from(to.width + static_cast<int>(index));
  OwnedCall call{job.how,
                 paint(look, job.how.blend() != nullptr ? to : from, job.formats.src, random),
                 paint({}, to, job.formats.dst, random)};
  if (job.how.blend() != nullptr && varies_opacity(job))
    call.how.set_opacity(job.opacity_for(random.between(64, 191)));
  give_mask(call, MaskContent::any, random);
  return call;
}

Family with_other_pixels(const Job& job, Size from, Size to) {
  return {2 * kRuns.size(), [&job, from, to](std::size_t index, Random& random) {
            const Look look = kRuns[index / 2];
            const bool in_source = index % 2 == 0;
            OwnedCall earlier = plain_call(job, in_source ? look : Look{}, from, to, index, random);
            if (!in_source) earlier.dst = paint(look, earlier.dst.size(), job.formats.dst, random);
            earlier.make_valid();
            OwnedCall call = earlier;
            repaint_middle(in_source ? call.src : call.dst, random);
            // A solid source has no middle, so one of its channels changes.
            if (in_source && job.how.is_solid()) {
              Pixel colour = call.src.at(0, 0);
              colour[index / 2 % colour.size()] ^= 9;
              call.src.set(0, 0, colour);
            }
            return after(std::move(earlier), std::move(call));
          }};
}

Family with_another_mask(const Job& job, int width) {
  return {job.how.has_mask() ? kRuns.size() : 0, [&job, width](std::size_t index, Random& random) {
            OwnedCall earlier = plain_call(job, {}, {}, {width, 1}, index, random);
            const Format format = job.how.blend()->mask_format(job.formats.src);
            Image mask = paint(kRuns[index], earlier.dst.size(), format, random);
            OwnedCall call = earlier;
            earlier.mask = mask;
            repaint_middle(mask, random);
            call.mask = std::move(mask);
            return after(std::move(earlier), std::move(call));
          }};
}

Family with_another_opacity(const Job& job, int width) {
  return {varies_opacity(job) ? kRuns.size() : 0, [&job, width](std::size_t index, Random& random) {
            OwnedCall earlier = plain_call(job, kRuns[index], {}, {width, 1}, index, random);
            OwnedCall call = earlier;
            call.how.set_opacity(job.opacity_for((call.how.opacity() + 37) % 256));
            return after(std::move(earlier), std::move(call));
          }};
}

// The earlier call has less of one thing, so that what is left of it points inside the images.
Family with_another_shape(const Job& job, Size from, Size to) {
  constexpr std::size_t kChanges = 6;
  return {kChanges, [&job, from, to](std::size_t index, Random& random) {
            OwnedCall call = plain_call(job, {}, from, to, index, random);
            OwnedCall earlier = call;
            const bool in_source = index % 2 == 0;
            Image& image = in_source ? earlier.src : earlier.dst;
            int& gap = in_source ? earlier.placement.src_gap : earlier.placement.dst_gap;
            Size size = image.size();
            if (index / 2 == 0) {
              (in_source ? call.placement.src_gap : call.placement.dst_gap) = 64;
            } else if (index / 2 == 1) {
              size.height -= 3;
            } else if (const int less = job.subject->width_from(3); size.width > less) {
              size.width -= less;
              gap = less * info_of(image.format()).bytes;
            }
            image = cropped(image, {0, 0, size.width, size.height});
            return after(std::move(earlier), std::move(call));
          }};
}

}  // namespace

CaseSet second_calls(const Job& job, const Settings& settings) {
  // A kernel may find only large calls worth a cache.
  const bool is_quick = settings.effort == Effort::quick;
  std::vector<Family> families;
  if (job.how.blend() != nullptr) {
    for (const int width : {70, is_quick ? 1100 : 4200})
      families.insert(families.end(),
                      {with_other_pixels(job, {}, {width, 1}),
                       with_another_opacity(job, width + 20), with_another_mask(job, width + 40)});
  } else {
    families = {with_other_pixels(job, {53, 21}, {70, 17}),
                with_another_shape(job, {61, 23}, {43, 29})};
    if (!is_quick) families.push_back(with_another_shape(job, {400, 300}, {320, 240}));
  }
  return joined("second-call", "calls that follow a nearly equal one at the same addresses", 1e6,
                families);
}

}  // namespace pixoracle
