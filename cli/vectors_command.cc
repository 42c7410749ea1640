#include <filesystem>
#include <stdexcept>

#include <fmt/format.h>

#include "cli/commands.h"
#include "cli/options.h"
#include "oracle/inputs/vectors.h"
#include "reports/files.h"
#include "reports/image_files.h"
#include "reports/wording.h"

namespace pixoracle {

int run_vectors(const Arguments& arguments) {
  const Selection selection = selection_from(arguments);
  if (selection.op != "scale" && blend_domain_from(selection).how.needs_opacity() &&
      !selection.opacity) {
    throw std::invalid_argument(fmt::format(
        "an image has one opacity, and {} needs it; give --opacity N", selection.op.value_or("")));
  }
  Vectors vectors = selection.op == "scale"
                        ? scale_vectors(chosen_formats(selection, std::nullopt).src,
                                        scale_from(selection).alpha == AlphaMode::independent,
                                        settings_from(arguments).seed)
                        : blend_vectors(blend_domain_from(selection));
  // --mask-image reads the grey level.
  if (vectors.mask && vectors.mask->format() == Format::a8) {
    ConstImageView levels = vectors.mask->view();
    levels.format = Format::gray;
    vectors.mask = copy_of(levels);
  }
  const std::filesystem::path folder = arguments.flags.at("--out");
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error)
    throw std::runtime_error(
        fmt::format("cannot make '{}': {}; name another --out", folder.string(), error.message()));

  // The mark lies in a text chunk, right after the header.
  const std::string mark = "pixoracle vectors";
  const auto is_ours = [&](const std::filesystem::path& path) {
    return start_of_file(path).find(mark) != std::string::npos;
  };
  const std::array<std::pair<std::string, const Image*>, 3> images{
      {{"src", &vectors.src},
       {"dst", vectors.dst ? &*vectors.dst : nullptr},
       {"mask", vectors.mask ? &*vectors.mask : nullptr}}};
  // A 16-bit image is more use as a dump, which is known by the PNG beside it.
  const auto extensions_of = [](const Image& image) {
    return info_of(image.format()).is_narrow() ? Names{".png", ".raw"} : Names{".png"};
  };
  for (const auto& [name, image] : images) {
    for (const std::string_view extension : image != nullptr ? extensions_of(*image) : Names{}) {
      const std::filesystem::path path = folder / (name + std::string(extension));
      if (std::filesystem::exists(path) && !is_ours(folder / (name + ".png")))
        throw std::invalid_argument(fmt::format(
            "'{}' is not one of our inputs; move it or name another --out", path.string()));
    }
  }

  Params next;
  for (const auto& [flag, value] : arguments.flags) {
    if (flag != "--out" && flag != "--seed") next.emplace_back(flag.substr(2), value);
    if (flag == "--solid") next.back().second = true;
  }
  for (const auto& [name, image] : images) {
    if (image == nullptr) continue;
    const std::string path = (folder / name).string() + ".png";
    write_png(path, *image, mark);
    fmt::print("{} ({})\n", one_line(path), image->size_text());
    next.emplace_back(name == "mask" ? "mask_image" : name, path);
    if (extensions_of(*image).size() == 1) continue;
    const std::string dump = (folder / name).string() + ".raw";
    write_image(dump, *image);
    fmt::print("{} (the same, as {})\n", one_line(dump), info_of(image->format()).name);
  }
  fmt::print(
      "They hold {}.\nRun your program on them with colour management off, save its result as "
      "out.png, and then:\n"
      "  pixoracle compare{}{} --actual out.png\n",
      vectors.covers, one_line(to_flags(next)), selection.op == "scale" ? " --filter YOURS" : "");
  return kExitPassed;
}

}  // namespace pixoracle
