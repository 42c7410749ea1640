#include "oracle/check/layout.h"

#include "oracle/hosting/placed_call.h"
#include "oracle/inputs/contents.h"
#include "oracle/judging/row_judge.h"
#include "oracle/support/random.h"

namespace pixoracle {
namespace {

// Past four of the widest vectors: of whole pixels, and of 64 pixels split into planes.
constexpr int kEveryOffsetUpTo = 68;
constexpr int kEveryWidthUpTo = 260;
constexpr int kWideRow = 70'001;

// Runs of clear, opaque and mixed alphas, which start and end inside vectors or fill them. Kernels
// take shortcuts on such runs.
Image alpha_runs(int width, int height, Format format, bool premultiplied, Random& random) {
  Image image(width, height, format);
  const ImageView view = image.view();
  const FormatInfo layout = info_of(format);
  int run_left = 0;
  int kind = 0;
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) {
      if (run_left-- == 0) {
        run_left = random.below(random.below(2) == 0 ? 4 : 80);
        kind = layout.has_alpha() ? random.below(4) : 1;
      }
      const std::uint8_t alpha = kind == 0 ? 0 : kind == 1 ? 255 : random.level();
      const int top = premultiplied ? alpha : 255;
      store_pixel(view.row(y), x, layout,
                  {random.level(top), random.level(top), random.level(top), alpha});
    }
  }
  return image;
}

class SmallImages {
 public:
  SmallImages(const Job& job, Random random, BlendEvidence& evidence)
      : job_(job), random_(random), evidence_(evidence) {}

  int job_opacity() { return random_.between(job_.opacity.first, job_.opacity.last); }
  int any_opacity() {
    return job_.open_options.contains("opacity") ? random_.level() : job_opacity();
  }

  // Right against one of the guards, with odd and even strides.
  Placement flush(bool guard_before) {
    return {.guard_before = guard_before,
            .src_gap = random_.below(8),
            .dst_gap = random_.below(8),
            .read_only_source = true};
  }

  // The same pixels at each placement. A result that has been judged is not judged again.
  void run(const FormatPair& formats, int opacity, int width, int height,
           const std::vector<Placement>& placements) {
    if (!job_.subject->takes_widths(width, width)) return;
    const Blending how = job_.domain().at(opacity);
    const unsigned premultiplied = how.info().premultiplied;
    OwnedCall call{how, alpha_runs(width, height, formats.src, (premultiplied & kS) != 0, random_),
                   alpha_runs(width, height, formats.dst, (premultiplied & kD) != 0, random_)};
    give_mask(call, MaskContent::runs, random_);
    call.make_valid();
    Image judged;
    for (const Placement& placement : placements) {
      Image actual = call.dst;
      try {
        if (const auto finding = run_placed(*job_.subject, call.onto(actual), placement))
          add_finding(evidence_.findings, *finding);  // widths rise, so that is the smallest
      } catch (const Declined&) {
        ++evidence_.declined;
        continue;
      }
      evidence_.judge.add_to_digest(call.onto(actual), call.dst.view(), ++calls_);
      if (actual == judged) continue;
      judged = std::move(actual);
      BlendJudge& judge = evidence_.judge;
      const auto& worst = judge.failures.worst;
      const auto before = worst ? std::optional(worst->order()) : std::nullopt;
      judge.failed_samples +=
          RowJudge(judge).judge(call.onto(judged), call.dst.view(), judge.tallies,
                                RowJudge::kColours | RowJudge::kAlphaOnly);
      if (worst && worst->order() != before) {
        evidence_.worst_call = call;
        evidence_.worst_call->placement = placement;
      }
    }
  }

 private:
  const Job& job_;
  Random random_;
  BlendEvidence& evidence_;
  std::uint64_t calls_ = 0;
};

}  // namespace

void check_layouts(const Job& job, std::uint64_t seed, BlendEvidence& evidence) {
  SmallImages images(job, Random(seed, 1), evidence);
  for (int width = 0; width <= kEveryWidthUpTo; ++width) {
    std::vector<Placement> placements{images.flush(false), images.flush(true)};
    // The source meets every offset too, in another order at each width.
    for (int offset = 0; width <= kEveryOffsetUpTo && job.subject->is_guarded && offset < 64;
         offset += job.subject->terms.address_multiple) {
      placements.push_back(at_offset(offset, width));
    }
    images.run(job.formats, images.job_opacity(), width, width <= kEveryOffsetUpTo ? 3 : 1,
               placements);
  }

  images.run(job.formats, images.job_opacity(), job.subject->width_from(kWideRow), 1,
             {images.flush(false)});
}

void check_other_options(const Job& job, std::uint64_t seed, BlendEvidence& evidence) {
  SmallImages images(job, Random(seed, 2), evidence);

  const auto run = [&](const FormatPair& formats, int opacity, int width, int height) {
    images.run(formats, opacity, job.subject->width_from(width), height,
               {images.flush(height == 2 && width % 2 == 0)});
  };
  for (int opacity = 0; job.open_options.contains("opacity") && opacity < 255; ++opacity)
    run(job.formats, opacity, 100 + opacity, 1);
  for (const FormatPair& formats : job.other_formats) {
    for (const int width : {1, 7, 64, 149, 1100}) {
      run(formats, images.job_opacity(), width, width < 100 ? 2 : 1);
      if (width < 1000) run(formats, images.any_opacity(), width, 1);
    }
  }
}

}  // namespace pixoracle
