#include "oracle/support/json_input.h"

#include <fcntl.h>
#include <iconv.h>
#include <sys/stat.h>

#include <stdexcept>
#include <system_error>

#include <fmt/format.h>

#include "oracle/support/process.h"

namespace pixoracle {
namespace {

constexpr int kMostDepth = 32;
constexpr int kMostValues = 1'000'000;

std::string from_utf16(std::string bytes, const char* encoding) {
  std::string text(bytes.size() / 2 * 3, '\0');
  char* input = bytes.data();
  char* output = text.data();
  std::size_t input_left = bytes.size();
  std::size_t output_left = text.size();
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1)
    throw std::runtime_error("it is UTF-16, which this system cannot convert");
  iconv(converter, &input, &input_left, &output, &output_left);
  iconv_close(converter);
  if (input_left != 0) throw std::runtime_error("it is damaged UTF-16");
  text.resize(text.size() - output_left);
  return text;
}

// Before anything is built of the text.
void check_limits(std::string_view text) {
  int depth = 0;
  int values = 0;
  bool in_string = false;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char letter = text[i];
    if (in_string && letter == '\\') ++i;
    if (letter == '"') in_string = !in_string;
    if (in_string) continue;
    if (letter == ']' || letter == '}') --depth;
    if ((letter == '[' || letter == '{') && ++depth > kMostDepth)
      throw std::runtime_error(
          fmt::format("it is nested more than {} deep, which is the limit", kMostDepth));
    if ((letter == ',' || letter == '[' || letter == '{') && ++values > kMostValues)
      throw std::runtime_error(
          fmt::format("it has more than {} values, which is the limit", kMostValues));
  }
}

}  // namespace

std::string read_file(const std::string& path, std::size_t most_megabytes) {
  const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
  struct stat status {};
  if (file.number() < 0 || fstat(file.number(), &status) != 0)
    throw std::runtime_error(std::generic_category().message(errno));
  if (S_ISDIR(status.st_mode)) throw std::runtime_error("it is a folder");
  constexpr std::size_t kPiece = 1 << 20;
  std::string bytes;
  for (std::size_t size = 0; size == bytes.size();) {
    // A pipe has no size, so the count is watched as well.
    if (std::max(size, static_cast<std::size_t>(status.st_size)) > most_megabytes * kPiece)
      throw std::runtime_error(
          fmt::format("it is larger than {} MB, which is the limit", most_megabytes));
    bytes.resize(size + kPiece);
    size += file.read_all(&bytes[size], kPiece);
    if (size < bytes.size()) return bytes.erase(size);
  }
  return bytes;
}

std::string valid_utf8(const std::string& text) {
  using nlohmann::json;
  return json::parse(json(text).dump(-1, ' ', false, json::error_handler_t::replace));
}

nlohmann::json parse_json(std::string bytes) {
  if (bytes.empty()) throw std::runtime_error("it is empty");
  if (bytes.starts_with("\xFE\xFF") || bytes[0] == '\0') {
    bytes = from_utf16(std::move(bytes), "UTF-16BE");
  } else if (bytes.starts_with("\xFF\xFE") || (bytes.size() > 1 && bytes[1] == '\0')) {
    bytes = from_utf16(std::move(bytes), "UTF-16LE");
  }
  check_limits(bytes);
  try {
    return nlohmann::json::parse(bytes);  // which passes over a byte-order mark
  } catch (const nlohmann::json::parse_error& error) {
    const std::size_t end = std::min(error.byte, bytes.size());
    if (error.byte > bytes.size()) throw std::runtime_error("it is cut off");
    throw std::runtime_error(fmt::format("it is not JSON, from line {} on",
                                         1 + std::count(bytes.data(), bytes.data() + end, '\n')));
  } catch (const nlohmann::json::exception&) {
    throw std::runtime_error("it has a number that is out of range");
  }
}

}  // namespace pixoracle
