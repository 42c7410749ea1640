#include "oracle/hosting/libraries.h"

#include <filesystem>
#include <stdexcept>

#include <fmt/format.h>

#include "oracle/hosting/host.h"

namespace pixoracle {

std::vector<Subject> library_subjects(const Library& library, double timeout) {
  namespace fs = std::filesystem;
  const bool is_script = library.adapter.ends_with(".py");
  const fs::path home = fs::read_symlink("/proc/self/exe").parent_path();
  // In the build tree, and once installed.
  for (const fs::path& folder : {home / "adapters", home / PIXORACLE_ADAPTERS_FROM_BIN}) {
    const std::string path = (folder / library.adapter).string();
    if (!fs::exists(path)) continue;
    try {
      // Debian's packages are visible to Debian's own interpreter alone.
      return subjects_of(
          is_script ? program_source({"/usr/bin/python3", "-B", path}, "") : library_source(path),
          std::string(library.name), timeout);
    } catch (const std::runtime_error& error) {
      throw_if_interrupted();
      throw std::runtime_error(
          fmt::format("{}; it needs the package {}", error.what(), library.package));
    }
  }
  throw std::runtime_error(
      fmt::format("{} has no adapter here; install the package {}, and build again", library.name,
                  library.package));
}

}  // namespace pixoracle
