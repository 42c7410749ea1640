// Tells one build of a kernel from another, so that their shards are never merged.
#pragma once

#include <cstdint>
#include <string>

namespace pixoracle {

// Each continues `sum`. A file that cannot be read adds nothing.
std::uint32_t checksum_of_file(std::uint32_t sum, const std::string& path);

// Of the programs and scripts that a shell command names by their paths.
std::uint32_t checksum_of_command(std::uint32_t sum, const std::string& command);

// Of the code and data in an ELF file. What differs between two builds of one source is left out:
// symbols, notes, debug information and the name of the `folder` that it was built in.
std::uint32_t checksum_of_build(std::uint32_t sum, const std::string& path,
                                const std::string& folder);

}  // namespace pixoracle
