#include "oracle/identify/identify.h"

#include <stdexcept>

#include "oracle/hosting/isolation.h"
#include "oracle/judging/samples.h"
#include "oracle/results/scale_flags.h"
#include "reference/scale/geometry.h"

namespace pixoracle {
namespace {

constexpr std::size_t kShown = 5;

void keep_best(std::vector<Match>& matches) {
  std::stable_sort(matches.begin(), matches.end(), [](const Match& left, const Match& right) {
    return left.score() < right.score();
  });
  matches.resize(std::min(matches.size(), kShown));
}

std::vector<Match> best_scales(const Observations& seen, const Scale& base) {
  std::vector<Match> matches = match_scales(seen, base);
  keep_best(matches);
  for (Match& match : matches) match = measure_scale(seen, match, true);
  keep_best(matches);
  return matches;
}

class Observer {
 public:
  Observer(const Job& job, const Settings& settings)
      : probe_(job, settings), timeout_(settings.timeout) {}

  std::vector<Identity> identify() const {
    Observations seen;
    std::vector<OwnedCall> calls = ordinary_calls(probe_);
    if (probe_.blend() != nullptr) calls.resize(calls.size() / 2);  // those that every op takes
    for (const OwnedCall& call : calls) {
      if (const auto actual = run(call)) seen.push_back({call, *actual});
    }
    const Subject& subject = *probe_.job().subject;
    if (seen.empty())
      throw std::invalid_argument(
          subject.name + " declined every image; name sizes that it takes with --from and --size");
    if (probe_.blend() != nullptr) {
      Identity identity{subject.name, subject.target, "",
                        match_blends(seen, probe_.judges_alpha(probe_.formats().dst), false)};
      keep_best(identity.matches);
      return {identity};
    }
    const Identity whole = identify_scale(seen);
    const double error = whole.matches.front().errors.rms();
    std::vector<Identity> parts;
    bool parts_fit_better = error > 1;
    for (const Observations& group :
         parts_fit_better ? by_sizes(seen) : std::vector<Observations>{}) {
      parts.push_back(identify_scale(group));
      parts_fit_better = parts_fit_better && 2 * parts.back().matches.front().errors.rms() < error;
    }
    return parts_fit_better ? parts : std::vector{whole};
  }

 private:
  [[nodiscard]] std::optional<Image> run(const OwnedCall& call) const {
    Image actual = run_safely(
        *probe_.job().subject, [&] { return probe_.output(call).value_or(Image{}); }, timeout_);
    return actual.width() == 0 ? std::nullopt : std::optional(std::move(actual));
  }

  [[nodiscard]] Identity identify_scale(const Observations& seen) const {
    Identity identity{probe_.job().subject->name, probe_.job().subject->target, "",
                      best_scales(seen, *probe_.scale())};
    for (const Observations& group : by_sizes(seen)) {
      const OwnedCall& call = group.front().call;
      identity.sizes += (identity.sizes.empty() ? "" : " and ") + call.sizes();
      FilterShape shape = filter_shape(call, std::get<Scale>(identity.matches.front().how));
      if (!shape.points.empty()) identity.shapes.push_back(std::move(shape));
    }
    return identity;
  }

  // Bright columns on grey, where negative lobes show, so far apart that they do not meet. At an
  // uneven zoom each falls at another phase.
  [[nodiscard]] FilterShape filter_shape(const OwnedCall& like, const Scale& ideal) const {
    constexpr int kGround = 80;
    constexpr int kRise = 150;
    const int reduction = std::max(1, (like.src.width() + like.dst.width() - 1) / like.dst.width());
    const int reach = 6 * reduction;
    const int spacing = 2 * reach + 7;
    Random random(0, 0);
    OwnedCall call =
        probe_.noise({8 * like.src.width() + 1, like.src.height()},
                     {8 * like.dst.width(), like.dst.height()}, Content::noise, random);
    call.src = drawn(call.src.width(), call.src.height(), call.src.format(), [&](int x, int /*y*/) {
      return grey(x % spacing == spacing / 2 ? kGround + kRise : kGround);
    });
    call.dst = filled(call.dst.width(), call.dst.height(), call.dst.format(), grey(kGround));
    FilterShape shape{call.sizes(), {}};
    const auto actual = run(call);
    if (!actual) return shape;
    call.how = ideal;
    const int y = actual->height() / 2;
    const std::vector<double> values = estimated_values(call, {0, y, actual->width(), 1});
    const reference::ScaleAxis axis(ideal, false, call.src.width(), actual->width());
    for (int x = 0; x < actual->width(); ++x) {
      const double u =
          static_cast<double>(axis.sample_point(x)) / static_cast<double>(axis.denominator);
      const double distance = std::fmod(u, spacing) - 0.5 * spacing;
      if (u < reach || u > call.src.width() - reach - 3 || std::abs(distance) > reach) continue;
      shape.points.push_back({distance, 1.0 * (actual->at(x, y)[0] - kGround) / kRise,
                              (values[4 * static_cast<std::size_t>(x)] - kGround) / kRise});
    }
    std::sort(shape.points.begin(), shape.points.end(),
              [](const auto& left, const auto& right) { return left.distance < right.distance; });
    return shape;
  }

  Probe probe_;
  double timeout_;
};

}  // namespace

std::vector<Identity> identify_subject(const Job& job, const Settings& settings) {
  return Observer(job, settings).identify();
}

std::vector<Match> identify_image(Observations& seen, const ImageQuestion& question) {
  std::vector<Match> matches;
  if (question.as_blend) {
    seen.front().call.how = question.blend;
    matches = match_blends(seen, info_of(seen.front().actual.format()).has_alpha(),
                           question.has_dst, question.has_dst);
  }
  const double blend_error = matches.empty() ? HUGE_VAL : matches.front().errors.rms();
  std::vector<Scale> bases{question.base};
  if (question.has_dst && question.base.blend == ScaleBlend::src)
    bases.push_back(with_flags(question.base, {{"blend", "over"}}));
  for (const Scale& base : question.as_scale ? bases : std::vector<Scale>{}) {
    // A scale by 1 is a blend too, so it has to fit clearly better.
    for (const Match& match : best_scales(seen, base)) {
      if (2 * match.errors.rms() < blend_error) matches.push_back(match);
    }
  }
  keep_best(matches);
  return matches;
}

std::string flags_that_fit(const Observations& seen) {
  const OwnedCall& call = seen.front().call;
  if (const Scale* how = call.how.scale()) {
    const Match declared = measure_scale(seen, {*how});
    if (declared.errors.largest() <= 2) return "";
    const Match best = match_scales(seen, *how).front();
    return fits_much_better(best, declared) && best.flags() != declared.flags() ? best.flags() : "";
  }
  const bool has_alpha =
      info_of(call.dst.format()).has_alpha() && call.how.blend()->info().alpha_inputs != 0;
  const Match best = match_blends(seen, has_alpha, true).front();
  return fits_much_better(best, measure_blend(seen, has_alpha),
                          info_of(call.dst.format()).is_narrow())
             ? best.flags()
             : "";
}

}  // namespace pixoracle
