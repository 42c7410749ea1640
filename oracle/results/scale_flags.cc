#include "oracle/results/scale_flags.h"

#include <charconv>
#include <limits>
#include <stdexcept>

#include <fmt/format.h>

#include "optimized/scale/request.h"
#include "oracle/support/numbers.h"

namespace pixoracle {
namespace {

[[noreturn]] void refuse(std::string_view flag, std::string_view text, std::string_view form) {
  throw std::invalid_argument(fmt::format("{} is '{}'; write it as {}", flag, text, form));
}

int read_int(std::string_view text, std::string_view what,
             int min = -std::numeric_limits<int>::max()) {
  return static_cast<int>(parse_integer(text, what, min, std::numeric_limits<int>::max()));
}

EnlargeFilter parse_filter(std::string_view text, std::string_view flag) {
  auto pieces = split(text, ':');
  for (const auto& [name, meaning] : kOtherFilterNames) {
    if (lower_case(pieces[0]) != name) continue;
    if (pieces.size() > 1) refuse(flag, text, fmt::format("{} alone, which is {}", name, meaning));
    return parse_filter(meaning, flag);
  }
  EnlargeFilter named{parse_name<Filter>(pieces[0], "filter")};
  if (pieces.size() == 1) return named;
  const auto terms = split(pieces[1], ',');
  if (pieces.size() == 2 && named.filter == Filter::cubic) {
    named.cubic_a = parse_fraction(pieces[1], "the parameter of cubic");
  } else if (pieces.size() == 2 && named.filter == Filter::lanczos) {
    named.lanczos_lobes = read_int(pieces[1], "the number of lobes of lanczos");
  } else if (pieces.size() == 2 && named.filter == Filter::bc && terms.size() == 2) {
    named.bc_b = parse_fraction(terms[0], "the B of bc");
    named.bc_c = parse_fraction(terms[1], "the C of bc");
  } else {
    refuse(flag, text, "a plain name, cubic:A, lanczos:N or bc:B,C");
  }
  return named;
}

void read_edge(std::string_view text, Scale& how) {
  const auto pieces = split(text, ':');
  how.edge = parse_name<Edge>(pieces[0], "edge");
  if (how.edge != Edge::padded && pieces.size() == 1) return;
  const auto sides = split(pieces.back(), ',');
  if (how.edge != Edge::padded || pieces.size() != 2 || sides.size() != 4) {
    refuse("--edge", text, "a plain name, or padded:LEFT,TOP,RIGHT,BOTTOM");
  }
  const auto side = [&](std::size_t i) { return read_int(sides[i], "a padding", 0); };
  how.padding = {side(0), side(1), side(2), side(3)};
}

std::string write_edge(const Scale& how) {
  const auto& [left, top, right, bottom] = how.padding;
  return how.edge == Edge::padded ? fmt::format("padded:{},{},{},{}", left, top, right, bottom)
                                  : name_of(how.edge);
}

void read_checker(std::string_view text, Scale& how) {
  constexpr std::string_view kForm = "SIZE,RRGGBB,RRGGBB or SIZE,RRGGBB,RRGGBB,X,Y";
  const auto pieces = split(text, ',');
  if (pieces.size() != 3 && pieces.size() != 5) refuse("--checker", text, kForm);
  Checker checker{read_int(pieces[0], "the checker's size", 1)};
  for (std::size_t i = 0; i < 2; ++i) {
    const std::string_view digits = pieces[i + 1];
    const char* end = std::from_chars(digits.begin(), digits.end(), checker.colours[i], 16).ptr;
    if (digits.size() != 6 || end != digits.end()) refuse("--checker", text, kForm);
  }
  if (pieces.size() == 5) {
    checker.x = read_int(pieces[3], "the checker's X");
    checker.y = read_int(pieces[4], "the checker's Y");
  }
  how.checker = checker;
}

std::string write_checker(const Scale& how) {
  if (!how.checker) return "";
  const auto& [size, colours, x, y] = *how.checker;
  return fmt::format("{},{:06x},{:06x},{},{}", size, colours[0], colours[1], x, y);
}

void read_zoom(std::string_view text, Scale& how) {
  const auto pieces = split(text, ',');
  if (pieces.size() > 2) refuse("--zoom", text, "X or X,Y");
  how.zoom = {parse_fraction(pieces.front(), "--zoom"), parse_fraction(pieces.back(), "--zoom")};
}

void read_translate(std::string_view text, Scale& how) {
  const auto pieces = split(text, ',');
  if (pieces.size() != 2) refuse("--translate", text, "X,Y");
  how.translate = {parse_fraction(pieces[0], "--translate"),
                   parse_fraction(pieces[1], "--translate")};
}

std::string write_pair(const FractionXY& pair) { return to_text(pair.x) + "," + to_text(pair.y); }

void read_rect(std::string_view text, Scale& how) {
  const auto pieces = split(text, ',');
  if (pieces.size() != 4) refuse("--rect", text, "X,Y,WIDTH,HEIGHT");
  how.rect = {read_int(pieces[0], "the rectangle's X"), read_int(pieces[1], "the rectangle's Y"),
              read_int(pieces[2], "the rectangle's width", 1),
              read_int(pieces[3], "the rectangle's height", 1)};
}

std::string write_rect(const Scale& how) {
  return how.rect ? fmt::format("{},{},{},{}", how.rect->x, how.rect->y, how.rect->width,
                                how.rect->height)
                  : "";
}

}  // namespace

std::string filter_text(const EnlargeFilter& named) {
  if (named.filter == Filter::cubic) return "cubic:" + to_text(named.cubic_a);
  if (named.filter == Filter::lanczos) return fmt::format("lanczos:{}", named.lanczos_lobes);
  if (named.filter == Filter::bc) return "bc:" + write_pair({named.bc_b, named.bc_c});
  return name_of(named.filter);
}

bool names_a_family(std::string_view filter) {
  const auto is_it = [&](const auto& other) { return other.first == lower_case(filter); };
  return filter.find(':') == std::string_view::npos &&
         std::ranges::none_of(kOtherFilterNames, is_it);
}

const std::vector<ScaleOption>& scale_options() {
  using Text = std::string_view;
  static const std::vector<ScaleOption> options{
      {"filter",
       [](Text text, Scale& how) { how = with_filter(how, parse_filter(text, "--filter")); },
       [](const Scale& how) { return filter_text(filter_of(how)); }},
      {"antialias",
       [](Text /*text*/, Scale& how) { how.antialias = info_of(how.filter).can_antialias(); },
       [](const Scale& how) { return std::string(how.antialias ? "on" : "off"); }},
      {"align", [](Text text, Scale& how) { how.align = parse_name<Align>(text, "alignment"); },
       [](const Scale& how) { return name_of(how.align); }},
      {"edge", read_edge, write_edge},
      {"alpha",
       [](Text text, Scale& how) { how.alpha = parse_name<AlphaMode>(text, "alpha mode"); },
       [](const Scale& how) { return name_of(how.alpha); }},
      {"blend", [](Text text, Scale& how) { how.blend = parse_name<ScaleBlend>(text, "blend"); },
       [](const Scale& how) { return name_of(how.blend); }},
      {"checker", read_checker, write_checker},
      {"zoom", read_zoom, [](const Scale& how) { return how.zoom ? write_pair(*how.zoom) : ""; }},
      {"translate", read_translate,
       [](const Scale& how) {
         return write_pair(how.translate) == "0,0" ? "" : write_pair(how.translate);
       }},
      {"rect", read_rect, write_rect},
      {"enlarge_filter",
       [](Text text, Scale& how) { how.enlarge_filter = parse_filter(text, "--enlarge-filter"); },
       [](const Scale& how) { return how.enlarge_filter ? filter_text(*how.enlarge_filter) : ""; }},
      {"enlarge_align",
       [](Text text, Scale& how) { how.enlarge_align = parse_name<Align>(text, "alignment"); },
       [](const Scale& how) { return how.enlarge_align ? name_of(*how.enlarge_align) : ""; }},
      {"light", [](Text text, Scale& how) { how.light = parse_name<Light>(text, "light"); },
       [](const Scale& how) { return how.light == Light::stored ? "" : name_of(how.light); }},
  };
  return options;
}

std::set<std::string> all_scale_options() {
  std::set<std::string> names{"opacity"};
  for (const ScaleOption& option : scale_options()) names.insert(option.name);
  return names;
}

Scale with_flags(Scale how, const ScaleFlags& flags) {
  if (flags.contains("checker") && how.blend == ScaleBlend::src) how.blend = ScaleBlend::over;
  for (const ScaleOption& option : scale_options()) {
    if (const auto flag = flags.find(option.name); flag != flags.end())
      option.read(flag->second, how);
  }
  return how;
}

Params scale_params(const Scale& how, const FormatPair& formats) {
  Params params;
  for (const ScaleOption& option : scale_options()) {
    if (std::string_view(option.name) == "antialias") {
      params.emplace_back(option.name, how.antialias);
    } else if (const std::string text = option.write(how); !text.empty()) {
      params.emplace_back(option.name, text);
    }
  }
  if (how.opacity != 255 && how.blend != ScaleBlend::src)
    params.emplace_back("opacity", int{how.opacity});
  params.emplace_back("format", name_of(formats.src));
  params.emplace_back("dst_format", name_of(formats.dst));
  return params;
}

Size parse_size(std::string_view text, std::string_view what) {
  const std::string lower = lower_case(text);
  const auto sides = split(lower, 'x');
  if (sides.size() != 2) refuse(what, text, "WIDTHxHEIGHT, such as 640x480");
  const auto side = [&](std::size_t i) {
    return static_cast<int>(
        parse_integer(sides[i], fmt::format("a side of {}", what), 1, kMaxSide));
  };
  const Size size{side(0), side(1)};
  optimized::check_size(size.width, size.height);
  return size;
}

}  // namespace pixoracle
