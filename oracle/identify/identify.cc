#include "oracle/identify/identify.h"

#include <stdexcept>

#include "oracle/hosting/isolation.h"
#include "oracle/judging/samples.h"
#include "oracle/results/scale_flags.h"
#include "reference/scale/geometry.h"

namespace pixoracle {
namespace {

constexpr std::size_t kShown = 5;

void keep_best(std::vector<Match>& matches) { matches.resize(std::min(matches.size(), kShown)); }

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
      Identity identity{subject.name,
                        subject.target,
                        "",
                        {match_blends(seen, probe_.judges_alpha(probe_.formats().dst), false)},
                        probe_.formats()};
      keep_best(identity.fit.matches);
      return {identity};
    }
    return identify_scale(by_sizes(seen));
  }

 private:
  [[nodiscard]] std::optional<Image> run(const OwnedCall& call) const {
    Image actual = run_safely(
        *probe_.job().subject, [&] { return probe_.output(call).value_or(Image{}); }, timeout_);
    return actual.width() == 0 ? std::nullopt : std::optional(std::move(actual));
  }

  [[nodiscard]] std::vector<Identity> identify_scale(
      const std::vector<Observations>& groups) const {
    std::vector<ScaleFit> fits;
    std::vector<Identity> identities;
    for (const Observations& group : groups) {
      const OwnedCall& call = group.front().call;
      ScaleFit fit = fits.emplace_back(fit_scale(group, *probe_.scale(), {kShown}));
      // Impulses show the weights with less noise than least squares does.
      FilterShape shape = filter_shape(call, std::get<Scale>(fit.matches.front().how));
      if (!shape.points.empty()) fit.shapes = {std::move(shape)};
      identities.push_back({probe_.job().subject->name, probe_.job().subject->target, call.sizes(),
                            fit, call.formats()});
    }
    const std::optional<Match> both =
        groups.size() == 2 ? match_for_both(groups, fits) : std::nullopt;
    if (!both) return identities;
    Identity whole = identities[fits.front().matches.front().fits && !both->fits ? 1 : 0];
    whole.sizes = identities[0].sizes + " and " + identities[1].sizes;
    whole.fit.shapes = identities[0].fit.shapes;
    whole.fit.shapes.insert(whole.fit.shapes.end(), identities[1].fit.shapes.begin(),
                            identities[1].fit.shapes.end());
    std::erase_if(whole.fit.matches, [&](const Match& match) {
      return &match != whole.fit.matches.data() && match.flags() == both->flags();
    });
    for (Match& match : whole.fit.matches) {
      match = measure_scale(groups[0], match);
      match.errors.merge(measure_scale(groups[1], match).errors);
    }
    whole.fit.matches.front() = *both;
    return {whole};
  }

  // Bright columns on grey, where negative lobes show, so far apart that they do not meet. At an
  // uneven zoom each falls at another phase.
  [[nodiscard]] FilterShape filter_shape(const OwnedCall& like, Scale ideal) const {
    ideal.translate = probe_.scale()->translate;  // so that a shift shows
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
    FilterShape shape{call.sizes() + ", from impulses", {}};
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

ScaleFit identify_image(Observations& seen, const ImageQuestion& question) {
  ScaleFit best;
  if (question.as_blend) {
    seen.front().call.how = question.blend;
    best.matches = match_blends(seen, info_of(seen.front().actual.format()).has_alpha(),
                                question.has_dst, question.has_dst);
    keep_best(best.matches);
  }
  std::vector<Scale> bases{question.base};
  if (question.has_dst && question.base.blend == ScaleBlend::src)
    bases.push_back(with_flags(question.base, {{"blend", "over"}, {"light", "stored"}}));
  for (const Scale& base : question.as_scale ? bases : std::vector<Scale>{}) {
    if (!best.matches.empty() && best.matches.front().errors.rounding() == Rounding::nearest) break;
    seen.front().call.how = base;
    ScaleFit fit = fit_scale(seen, base, {kShown, !base.zoom});
    // A scale by 1 is a blend too, so it has to fit clearly better.
    if (best.matches.empty() ||
        2 * fit.matches.front().errors.rms() < best.matches.front().errors.rms())
      best = std::move(fit);
  }
  return best;
}

}  // namespace pixoracle
