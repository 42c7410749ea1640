// Numbers, geometry and declarations: each is refused, or reads back as it is written.
#include <cstdlib>
#include <stdexcept>

#include "oracle/hosting/declaration.h"
#include "oracle/judging/closeup.h"
#include "oracle/results/scale_flags.h"
#include "oracle/support/numbers.h"

namespace pixoracle {
namespace {

void require(bool holds) {
  if (!holds) std::abort();
}

void try_declaration(std::string_view text) {
  const Subject subject = declared_subject(std::string("op=scale ").append(text));
  if (subject.convention.scale() == nullptr) return;
  const Scale& how = *subject.convention.scale();
  for (const ScaleOption& option : scale_options()) {
    const std::string written = option.write(how);
    if (!written.empty() && written != "off")
      require(option.write(with_flags(how, {{option.name, written}})) == written);
  }
  // A valid geometry overflows nowhere. A huge reduction is valid too, but slow.
  const auto is_tiny = [](const Fraction& zoom) { return zoom.numerator < zoom.denominator / 256; };
  if (how.zoom && (is_tiny(how.zoom->x) || is_tiny(how.zoom->y))) return;
  OwnedCall call{how, filled(3, 2, Format::rgba, {9, 99, 199, 77}), Image(2, 3, Format::rgba)};
  for (const double value : estimated_values(call)) require(value > -1 && value < 256);
  scale(call.dst.view(), call.src.view(), how);
}

void try_text(std::uint8_t kind, std::string_view text) {
  if (kind % 4 == 0) {
    const Fraction fraction = parse_fraction(text, "it");
    require(fraction.denominator > 0 && parse_fraction(to_text(fraction), "it") == fraction);
  } else if (kind % 4 == 1) {
    const Size size = parse_size(text, "it");
    require(size.pixels() > 0 && size.pixels() <= kMaxPixels &&
            parse_size(size.text(), "it") == size);
  } else if (kind % 4 == 2) {
    const Contract contract = parse_contract(text);
    require(contract.allows(0, 1) && parse_contract(contract.name()).name() == contract.name());
  } else {
    try_declaration(text);
  }
}

}  // namespace
}  // namespace pixoracle

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (size == 0) return 0;
  try {
    pixoracle::try_text(data[0], {reinterpret_cast<const char*>(data) + 1, size - 1});
  } catch (const std::invalid_argument&) {
    return 0;
  }
  return 0;
}
