// A call in a few numbers, which a search can turn one by one and pass between processes.
#pragma once

#include <array>
#include <optional>

#include "oracle/inputs/case_set.h"
#include "oracle/subjects/job.h"

namespace pixoracle {

// One of a call's images.
struct ImageRecipe {
  Size size;
  Format format = Format::rgba;
  // Bytes that every pixel has, by their place in memory.
  std::array<std::optional<std::uint8_t>, 4> pins{};
  // The other bytes are the model's, tiled; or those of one of its pixels; or a pattern.
  enum class Rest : std::uint8_t {
    noise,
    opaque_noise,
    white,
    dither,
    model,
    one_pixel
  } rest = Rest::noise;

  [[nodiscard]] bool has_pins() const { return pins != decltype(pins){}; }
  bool operator==(const ImageRecipe&) const = default;
};

struct Recipe {
  Operation how;
  ImageRecipe src;
  ImageRecipe dst;
  Placement placement{.guard_before = true};
  // The model is this case of another part, or else noise.
  std::optional<std::size_t> set{};
  std::size_t index = 0;
  std::size_t pixel = 0;      // for Rest::one_pixel, modulo the model's count
  bool is_sprinkled = false;  // only some pixels and runs have the pins
  ImageRecipe mask{};         // its size and format follow from the others

  [[nodiscard]] std::int64_t pixels() const { return src.size.pixels() + dst.size.pixels(); }
};

// Makes calls from recipes. The job outlives it.
class CallMaker {
 public:
  CallMaker(const Job& job, const Settings& settings, std::vector<CaseSet> sets);

  [[nodiscard]] const Job& job() const { return job_; }
  [[nodiscard]] const std::vector<CaseSet>& sets() const { return sets_; }

  // Noise with the job's options. A blend has only the second size.
  [[nodiscard]] Recipe plain(Size from, Size to) const;
  [[nodiscard]] OwnedCall model(std::size_t set, std::size_t index) const;
  [[nodiscard]] static Recipe recipe_of(const OwnedCall& model, std::size_t set, std::size_t index);

  // Whether the job may be sent it, and its images fit in memory.
  [[nodiscard]] bool allows(const Recipe& recipe) const;
  // Its pixels are valid for the op, whatever the pins ask for.
  [[nodiscard]] OwnedCall call(const Recipe& recipe) const;
  // The same, for one who has the recipe's model at hand.
  [[nodiscard]] OwnedCall call(const Recipe& recipe, const OwnedCall* model) const;

  // Taking a branch is not enough to show its fault. These keep what probably led there, and have
  // more pixels, other pixels and other widths. The recipe itself is first.
  [[nodiscard]] std::vector<Recipe> variants(const Recipe& recipe) const;

 private:
  const Job& job_;
  std::uint64_t seed_;
  std::int64_t most_pixels_;
  std::vector<CaseSet> sets_;
};

}  // namespace pixoracle
