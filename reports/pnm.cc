#include "reports/pnm.h"

#include <cctype>
#include <stdexcept>

#include <fmt/format.h>

#include "oracle/support/names.h"
#include "oracle/support/numbers.h"

namespace pixoracle {
namespace {

class PnmReader {
 public:
  explicit PnmReader(std::string_view bytes) : kind_(bytes[1]), rest_(bytes.substr(2)) {}

  ImageFile read() {
    if (kind_ == '1' || kind_ == '4')
      throw std::invalid_argument("it is a PBM, of one bit; save it as PGM");
    if (kind_ == '7') {
      read_pam_header();
    } else {
      depth_ = kind_ == '3' || kind_ == '6' ? 3 : 1;
      width_ = number("its width", kMaxSide);
      height_ = number("its height", kMaxSide);
      top_ = number("its maxval", 65'535);
    }
    // One white-space character ends the header, and the next may be a level that looks like one.
    const bool is_text = kind_ == '2' || kind_ == '3';
    if (!is_text) rest_.remove_prefix(std::min<std::size_t>(rest_.size(), 1));
    const std::int64_t needed =
        std::int64_t{width_} * height_ * depth_ * (is_text || top_ < 256 ? 1 : 2);
    if (std::ssize(rest_) < needed)
      throw std::invalid_argument(
          fmt::format("it is cut off: {}x{} needs {} bytes of pixels, and it has {}", width_,
                      height_, needed, rest_.size()));
    return {drawn(width_, height_, Format::rgba,
                  [&](int /*x*/, int /*y*/) { return next_pixel(is_text); }),
            top_, depth_ % 2 == 0};
  }

 private:
  static bool is_space(char letter) {
    return std::isspace(static_cast<unsigned char>(letter)) != 0;
  }
  void skip_line() { rest_.remove_prefix(std::min(rest_.find_first_of("\r\n"), rest_.size())); }

  std::string_view word() {
    while (!rest_.empty() && (is_space(rest_[0]) || rest_[0] == '#')) {
      if (rest_[0] == '#') skip_line();
      rest_.remove_prefix(std::min<std::size_t>(rest_.size(), 1));
    }
    if (rest_.empty()) throw std::invalid_argument("it is cut off; save or copy it again");
    constexpr std::size_t kLongest = 20;
    const std::string_view found =
        rest_.substr(0, std::min(rest_.find_first_of(" \t\n\v\f\r#"), kLongest));
    rest_.remove_prefix(found.size());
    return found;
  }

  int number(std::string_view what, int most, int least = 1) {
    return static_cast<int>(parse_integer(word(), what, least, most));
  }

  void read_pam_header() {
    for (std::string_view key = word(); key != "ENDHDR"; key = word()) {
      if (key == "WIDTH") {
        width_ = number("its WIDTH", kMaxSide);
      } else if (key == "HEIGHT") {
        height_ = number("its HEIGHT", kMaxSide);
      } else if (key == "DEPTH") {
        depth_ = number("its DEPTH", 4);
      } else if (key == "MAXVAL") {
        top_ = number("its MAXVAL", 65'535);
      } else if (key != "TUPLTYPE") {
        throw std::invalid_argument(fmt::format("its header has '{}', which PAM does not", key));
      } else if (const std::string_view type = word(); type.starts_with("CMYK")) {
        throw std::invalid_argument("it is CMYK; save it as RGB");
      } else {
        skip_line();
      }
    }
    if (std::min({width_, height_, depth_, top_}) == 0)
      throw std::invalid_argument("its header lacks WIDTH, HEIGHT, DEPTH or MAXVAL");
    if (rest_.starts_with("\r\n")) rest_.remove_prefix(1);
  }

  std::uint8_t next_level(bool is_text) {
    int level = is_text ? number("a level", top_, 0) : 0;
    for (int left = is_text ? 0 : top_ < 256 ? 1 : 2; left > 0; --left) {
      level = level << 8 | static_cast<unsigned char>(rest_[0]);
      rest_.remove_prefix(1);
    }
    if (level > top_)
      throw std::invalid_argument(
          fmt::format("it has the level {}, above its maxval of {}", level, top_));
    return to_byte((level * 255 + top_ / 2) / top_);
  }

  Pixel next_pixel(bool is_text) {
    Pixel pixel = grey(next_level(is_text));
    for (std::size_t i = 1; i < kAlpha && depth_ > 2; ++i) pixel[i] = next_level(is_text);
    if (depth_ % 2 == 0) pixel[kAlpha] = next_level(is_text);
    return pixel;
  }

  char kind_;
  std::string_view rest_;
  int width_ = 0;
  int height_ = 0;
  int depth_ = 0;
  int top_ = 0;
};

}  // namespace

bool starts_as_pnm(std::string_view bytes) {
  return bytes.size() > 2 && bytes[0] == 'P' && bytes[1] >= '1' && bytes[1] <= '7' &&
         (std::isspace(static_cast<unsigned char>(bytes[2])) != 0 || bytes[2] == '#');
}

ImageFile parse_pnm(std::string_view bytes) { return PnmReader(bytes).read(); }

std::string pnm_bytes(const Image& image, std::string_view extension) {
  const FormatInfo& format = info_of(image.format());
  const bool is_pam = extension == ".pam";
  // The levels of a8 are a grey image's, as they are read.
  const bool is_mask = !is_pam && !format.has_colour();
  Image wide = is_mask ? changed(converted(image.view(), Format::rgba),
                                 [](const Pixel& pixel) { return grey(pixel[kAlpha]); })
                       : converted(image.view(), Format::rgba);
  const bool is_grey = is_pam ? format.is_grey() : extension == ".pgm";
  const Format stored = is_grey ? (is_pam && format.has_alpha() ? Format::ya8 : Format::gray)
                                : (is_pam && format.has_alpha() ? Format::rgba : Format::rgb);
  const Image pixels = converted(wide.view(), stored);
  if (converted(pixels.view(), Format::rgba) != wide)
    throw std::invalid_argument(
        fmt::format("a {} file cannot hold this image's {}; name a .pam or a .png", extension,
                    is_grey ? "colours or alpha" : "alpha"));
  const int depth = info_of(stored).bytes;
  constexpr std::array kTypes{"GRAYSCALE", "GRAYSCALE_ALPHA", "RGB", "RGB_ALPHA"};
  std::string bytes =
      is_pam ? fmt::format("P7\nWIDTH {}\nHEIGHT {}\nDEPTH {}\nMAXVAL 255\nTUPLTYPE {}\nENDHDR\n",
                           image.width(), image.height(), depth,
                           kTypes.at(static_cast<std::size_t>(depth - 1)))
             : fmt::format("P{}\n{} {}\n255\n", is_grey ? 5 : 6, image.width(), image.height());
  return bytes.append(pixels.view().data, pixels.view().row(pixels.height()));
}

}  // namespace pixoracle
