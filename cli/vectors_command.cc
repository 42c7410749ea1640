#include <filesystem>
#include <stdexcept>

#include <fmt/core.h>

#include "cli/commands.h"
#include "cli/options.h"
#include "oracle/inputs/vectors.h"
#include "reports/files.h"
#include "reports/png.h"
#include "reports/wording.h"

namespace pixoracle {

int run_vectors(const Arguments& arguments) {
  const Selection selection = selection_from(arguments);
  if (selection.op == "lerp" && !selection.opacity) {
    throw std::invalid_argument("an image has one opacity, and lerp needs it; give --opacity N");
  }
  const Vectors vectors = selection.op == "scale"
                              ? scale_vectors(chosen_formats(selection, std::nullopt).src,
                                              scale_from(selection).alpha == AlphaMode::independent,
                                              settings_from(arguments).seed)
                              : blend_vectors(blend_domain_from(selection));
  const std::filesystem::path folder = arguments.flags.at("--out");
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error)
    throw std::runtime_error(
        fmt::format("cannot make '{}': {}; name another --out", folder.string(), error.message()));

  // The mark lies in a text chunk, right after the header.
  const std::string mark = "pixoracle vectors";
  for (const char* name : {"src.png", "dst.png"}) {
    if (std::filesystem::exists(folder / name) &&
        start_of_file(folder / name).find(mark) == std::string::npos)
      throw std::invalid_argument(
          fmt::format("'{}' is not one of our inputs; move it or name another --out",
                      (folder / name).string()));
  }

  Params next;
  for (const auto& [flag, value] : arguments.flags) {
    if (flag != "--out" && flag != "--seed") next.emplace_back(flag.substr(2), value);
  }
  for (const auto& [name, image] :
       {std::pair("src", &vectors.src), {"dst", vectors.dst ? &*vectors.dst : nullptr}}) {
    if (image == nullptr) continue;
    const std::string path = (folder / name).string() + ".png";
    write_png(path, *image, mark);
    fmt::print("{} ({})\n", one_line(path), image->size_text());
    next.emplace_back(name, path);
  }
  fmt::print(
      "They hold {}.\nRun your program on them with colour management off, save its result as "
      "out.png, and then:\n"
      "  pixoracle compare{}{} --actual out.png\n",
      vectors.covers, one_line(to_flags(next)), selection.op == "scale" ? " --filter YOURS" : "");
  return kExitPassed;
}

}  // namespace pixoracle
