#include "oracle/hosting/code_checksum.h"

#include <elf.h>
#include <unistd.h>
#include <zlib.h>

#include <array>
#include <filesystem>
#include <fstream>
#include <stdexcept>

#include "oracle/hosting/code_files.h"
#include "oracle/support/names.h"
#include "oracle/support/process.h"

namespace pixoracle {
namespace {

std::uint32_t continued(std::uint32_t sum, std::string_view bytes) {
  return static_cast<std::uint32_t>(
      crc32_z(sum, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()));
}

// Another file in a command may be a log, which differs from one shard to the next.
bool is_program(const std::filesystem::path& path) {
  static const Names kEndings{".jar", ".jl", ".js", ".lua", ".mjs", ".php", ".pl",
                              ".py",  ".rb", ".sh", ".so",  ".ts",  ".wasm"};
  std::error_code ignored;
  return std::filesystem::is_regular_file(path, ignored) &&
         (access(path.c_str(), X_OK) == 0 || contains(kEndings, path.extension().string()));
}

std::string_view piece_of(std::string_view bytes, std::uint64_t first, std::uint64_t size) {
  return bytes.substr(std::min<std::uint64_t>(first, bytes.size()), size);
}

// Zeros for what lies past the end.
template <class Record>
Record record_at(std::string_view bytes, std::uint64_t first) {
  Record record{};
  piece_of(bytes, first, sizeof record).copy(reinterpret_cast<char*>(&record), sizeof record);
  return record;
}

template <class Header, class Section>
std::uint32_t checksum_of_sections(std::uint32_t sum, std::string_view bytes, bool is_swapped) {
  const auto value = [is_swapped](auto field) {
    return is_swapped ? __builtin_bswap64(field) >> (64 - 8 * sizeof field) : std::uint64_t{field};
  };
  const auto header = record_at<Header>(bytes, 0);
  if (header.e_shnum == 0) return continued(sum, bytes);
  for (std::size_t i = 0; i < value(header.e_shnum); ++i) {
    const auto section =
        record_at<Section>(bytes, value(header.e_shoff) + i * value(header.e_shentsize));
    if ((value(section.sh_flags) & SHF_ALLOC) != 0 && value(section.sh_type) != SHT_NOTE &&
        value(section.sh_type) != SHT_NOBITS)
      sum = continued(sum, piece_of(bytes, value(section.sh_offset), value(section.sh_size)));
  }
  return sum;
}

}  // namespace

std::uint32_t checksum_of_file(std::uint32_t sum, const std::string& path) {
  std::array<char, 1 << 16> piece;
  for (std::ifstream file(path, std::ios::binary);
       file.read(piece.data(), piece.size()).gcount() > 0;)
    sum = continued(sum, {piece.data(), static_cast<std::size_t>(file.gcount())});
  return sum;
}

std::uint32_t checksum_of_command(std::uint32_t sum, const std::string& command) {
  Words words;
  try {
    words = split_words(command, "--exec");
  } catch (const std::invalid_argument&) {
    return sum;  // the shell knows more ways to quote
  }
  for (const std::string& word : words) {
    if (is_program(word)) sum = checksum_of_file(sum, word);
  }
  return sum;
}

std::uint32_t checksum_of_build(std::uint32_t sum, const std::string& path,
                                const std::string& folder) {
  std::string bytes = content_of(path);
  for (std::size_t at = 0; !folder.empty() && (at = bytes.find(folder, at)) != std::string::npos;)
    bytes.replace(at, folder.size(), folder.size(), '\0');
  if (bytes.size() < EI_NIDENT || !bytes.starts_with(ELFMAG)) return continued(sum, bytes);
  const bool is_swapped = bytes[EI_DATA] == ELFDATA2MSB;
  return bytes[EI_CLASS] == ELFCLASS64
             ? checksum_of_sections<Elf64_Ehdr, Elf64_Shdr>(sum, bytes, is_swapped)
             : checksum_of_sections<Elf32_Ehdr, Elf32_Shdr>(sum, bytes, is_swapped);
}

}  // namespace pixoracle
