#include "oracle/results/stored_entry.h"

#include <stdexcept>
#include <type_traits>

#include <nlohmann/json.hpp>

namespace pixoracle {
namespace {

using Json = nlohmann::json;

void require(bool holds) {
  if (!holds) throw std::runtime_error("its values do not fit each other");
}

// One walk over a value serves both ways: it either fills the JSON, or is filled from it.
class Walk {
 public:
  Walk(Json& json, bool reading) : json_(json), reading_(reading) {}

  template <class Value>
  requires std::is_arithmetic_v<Value> || std::is_same_v<Value, std::string>
  void visit(Value& value) {
    if (!reading_) {
      json_ = value;
      return;
    }
    if constexpr (std::is_integral_v<Value>) require(!json_.is_number_float());
    json_.get_to(value);
  }

  void visit(Image& image) {
    ImageView view = image.view();

    key("width", view.width).key("height", view.height).key("format", view.format);
    if (reading_) {
      require(std::ssize(json_.at("bytes").get_binary()) ==
              std::int64_t{view.width} * view.height * info_of(view.format).bytes);
      image = Image(view.width, view.height, view.format);
    }
    at("bytes").bytes(image.view().data,
                      static_cast<std::size_t>(image.view().stride * view.height));
  }

  void visit(Scope& scope) {
    key("subjects", scope.subjects).key("op", scope.op).key("target", scope.target);
    key("options", scope.options).key("lacked_targets", scope.lacked_targets);
    key("code_checksum", scope.code_checksum);
  }

  void visit(Entry& entry) {
    key("subject", entry.subject).key("op", entry.op).key("params", entry.params);
    key("target", entry.target).key("contract", entry.contract).key("exhaustive", entry.exhaustive);
    key("judged_any", entry.judged_any).key("parts", entry.parts).key("channels", entry.channels);
    key("counterexamples", entry.counterexamples).key("faults", entry.findings);
    key("diagnosis", entry.diagnosis).key("notices", entry.notices).key("replay", entry.replay);
    key("heat_map", entry.heat_map).key("images", entry.images);
    key("is_candidate", entry.is_formula).later_key("unreached", entry.unreached);
    later_key("why_no_coverage", entry.why_no_coverage)
        .later_key("requires_coverage", entry.requires_coverage);
    later_key("was_too_slow", entry.was_too_slow).later_key("cpu", entry.cpu);
    later_key("is_portable", entry.is_portable).later_key("assumed", entry.assumed);
    later_key("precondition", entry.precondition).later_key("twin", entry.twin);
    later_key("since", entry.since).later_key("tops", entry.tops);
    // Only the entries of a check are stored.
    entry.kind = entry.op == "scale" ? Entry::Kind::scale_kernel : Entry::Kind::blend_kernel;
    // Only a kernel that was stopped has no counts, and then it has nothing to draw.
    require(entry.parts.empty() == entry.channels.empty() &&
            (!entry.parts.empty() || (!entry.findings.empty() && !entry.images)));
  }

 private:
  template <class Enum>
  void visit_name(Enum& value, const Names& names) {
    std::string name = enum_name(value, names);
    visit(name);
    value = parse_enum<Enum>(name, names, "name");
  }
  void visit(Format& format) { visit_name(format, names_of<Format>()); }
  void visit(FindingKind& kind) { visit_name(kind, names_of<FindingKind>()); }
  void visit(Channel& channel) { visit_name(channel, kChannelNames); }
  void visit(Example& kind) { visit_name(kind, kExampleNames); }

  Walk at(const char* name) { return {reading_ ? json_.at(name) : json_[name], reading_}; }

  template <class Value>
  Walk& key(const char* name, Value& value) {
    at(name).visit(value);
    return *this;
  }

  // For a key that version 0.1 did not write.
  template <class Value>
  Walk& later_key(const char* name, Value& value) {
    return reading_ && !json_.contains(name) ? *this : key(name, value);
  }

  // Little-endian, as every machine that runs the program is.
  void bytes(void* data, std::size_t size) {
    auto* first = static_cast<std::uint8_t*>(data);
    if (!reading_) {
      json_ = Json::binary({first, first + size});
      return;
    }
    require(json_.get_binary().size() == size);
    std::copy_n(json_.get_binary().data(), size, first);
  }

  void visit(std::vector<float>& values) {
    if (reading_) values.resize(json_.get_binary().size() / sizeof(float));
    bytes(values.data(), values.size() * sizeof(float));
  }

  template <class Item>
  void visit(std::vector<Item>& items) {
    // A large source may have many unreached branches, and a string takes little room.
    constexpr std::size_t kMostItems = std::is_same_v<Item, std::string> ? 1 << 20 : 1024;
    if (!reading_) json_ = Json::array();
    require(json_.is_array() && json_.size() <= kMostItems);
    if (reading_) items.resize(json_.size());
    for (std::size_t i = 0; i < items.size(); ++i) Walk(json_[i], reading_).visit(items[i]);
  }

  template <class Value>
  void visit(std::optional<Value>& value) {
    if (reading_ && !json_.is_null()) value.emplace();
    if (value) visit(*value);
  }

  template <class First, class Second>
  void visit(std::pair<First, Second>& pair) {
    key("name", pair.first).key("value", pair.second);
  }

  void visit(std::variant<std::string, int, bool>& value) {
    if (json_.is_number()) value = 0;
    if (json_.is_boolean()) value = false;
    std::visit([this](auto& typed) { this->visit(typed); }, value);
  }

  void visit(Pixel& tops) {
    bytes(tops.data(), tops.size());
    require(!contains(tops, 0));
  }

  void visit(Tally& tally) { bytes(&tally.state(), sizeof(Tally::State)); }

  void visit(HeatMap& map) {
    key("x_label", map.x_label).key("y_label", map.y_label);
    at("cells").bytes(map.cells().data(), map.cells().size_bytes());
  }

  void visit(CaseCounts& cases) {
    key("covers", cases.covers).key("total", cases.total).key("declined", cases.declined);
    key("failed", cases.failed).key("first_failure", cases.first_failure);
    key("first_failed_case", cases.first_failed_case);
  }

  void visit(Part& part) {
    key("name", part.name).key("exhaustive", part.exhaustive).key("seconds", part.seconds);
    key("cases", part.cases).key("failed_samples", part.failed_samples);
    if (reading_) part.is_repeated = part.failed_samples.has_value();
    later_key("is_repeated", part.is_repeated)
        .later_key("since", part.since)
        .later_key("follows_code", part.follows_code);
    later_key("covers", part.covers)
        .later_key("channels", part.channels)
        .later_key("digest", part.digest);
    later_key("was_stopped", part.was_stopped).later_key("findings", part.findings);
    later_key("explanation", part.explanation).later_key("order", part.order);
    later_key("unjudged_calls", part.unjudged_calls).later_key("differences", part.differences);
  }

  void visit(Differences& differences) {
    static_assert(std::has_unique_object_representations_v<Differences>);
    bytes(&differences, sizeof differences);
    require(std::max(differences.lowest, differences.highest) <= 255 &&
            std::min(differences.lowest, differences.highest) >= -255 &&
            std::ranges::min(differences.least_inputs) >= 0 &&
            std::ranges::min(differences.greatest_inputs) >= 0);
  }

  void visit(Precondition& precondition) {
    key("flags", precondition.flags)
        .key("breach", precondition.breach)
        .key("then_passes", precondition.then_passes);
  }

  void visit(Counterexample& example) {
    key("kind", example.kind).key("inputs", example.inputs).key("params", example.params);
    key("channel", example.channel).key("exact", example.exact).key("got", example.sample.got);
    key("expected", example.sample.expected).key("error", example.sample.error);
    key("tie_down", example.sample.tie_down).key("replay", example.replay);
    key("order", example.order).later_key("setting", example.setting);
    later_key("twin_level", example.twin_level).later_key("pattern", example.pattern);
    require(!example.inputs.empty());
  }

  void visit(Finding& finding) {
    key("kind", finding.kind).key("message", finding.message).key("order", finding.order);
    later_key("places", finding.places);
  }

  void visit(Closeup& closeup) {
    auto& [x, y, width, height] = closeup.window;
    key("x", x).key("y", y).key("width", width).key("height", height).key("exact", closeup.exact);
    key("src", closeup.src).key("dst", closeup.dst).key("opacity", closeup.opacity);
    key("across", closeup.across).key("down", closeup.down).later_key("mask", closeup.mask);
    require(std::min({x, y, width, height}) >= 0 && std::max(width, height) <= Closeup::kSide &&
            std::max(x, y) <= kMaxSide && std::ssize(closeup.exact) == 4L * width * height);
    for (const auto* image : {&closeup.src, &closeup.dst, &closeup.mask})
      require(!*image || ((*image)->width() == width && (*image)->height() == height));
    require(closeup.opacity.empty() || std::ssize(closeup.opacity) == height);
    require((closeup.across.empty() && closeup.down.empty()) ||
            (std::ssize(closeup.across) == width && std::ssize(closeup.down) == height));
  }

  void visit(ImagePair& images) {
    key("expected", images.expected).key("actual", images.actual).key("caption", images.caption);
    key("alpha_judged", images.alpha_judged).key("source", images.source);
    key("closeup", images.closeup).key("order", images.order);
    const auto& [x, y, width, height] = images.closeup.window;
    require(images.expected.size_text() == images.actual.size_text() &&
            images.expected.format() == Format::rgba && images.actual.format() == Format::rgba &&
            std::min(width, height) > 0 && x + width <= images.actual.width() &&
            y + height <= images.actual.height());
  }

  void visit(PropertyOutcome& property) {
    key("name", property.name).key("cases", property.cases).key("failure", property.failure);
    key("test_case", property.test_case);
  }

  void visit(Drift& drift) {
    key("blend", drift.blend).key("levels", drift.levels);
    require(drift.levels.size() > 1);
  }

  void visit(Diagnosis& diagnosis) {
    key("properties", diagnosis.properties).key("causes", diagnosis.findings);
    key("remarks", diagnosis.notices).key("suggested_flags", diagnosis.suggested_flags);
    key("drift", diagnosis.drift);
    at("errors").bytes(diagnosis.errors.counts.data(), sizeof diagnosis.errors.counts);
  }

  Json& json_;
  bool reading_;
};

template <class Value>
Json written(Value& value) {
  Json json;
  Walk(json, false).visit(value);
  return json;
}

template <class Value>
Value read(Json json) {
  try {
    Value value;
    Walk(json, true).visit(value);
    return value;
  } catch (const Json::exception& error) {
    throw std::runtime_error(error.what());
  }
}

std::string packed(const Json& json) {
  std::string bytes;
  Json::to_cbor(json, bytes);
  return bytes;
}

}  // namespace

Json to_stored(Entry entry) { return written(entry); }
Json to_stored(Scope scope) { return written(scope); }
Scope scope_from_stored(Json stored) { return read<Scope>(std::move(stored)); }
Entry entry_from_stored(Json stored) { return read<Entry>(std::move(stored)); }

std::string to_bytes(Entry entry) { return packed(written(entry)); }
std::string to_bytes(Image image) { return packed(written(image)); }
Entry entry_from_bytes(std::string_view bytes) { return read<Entry>(Json::from_cbor(bytes)); }
Image image_from_bytes(std::string_view bytes) { return read<Image>(Json::from_cbor(bytes)); }

}  // namespace pixoracle
