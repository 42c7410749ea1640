#include "reports/report.h"

#include <unistd.h>

#include <cctype>
#include <cerrno>
#include <stdexcept>

#include <fmt/format.h>

#include "oracle/gate/merge.h"
#include "reports/html/page.h"
#include "reports/json.h"
#include "reports/markdown.h"
#include "reports/plots.h"
#include "reports/png.h"
#include "reports/wording.h"

namespace pixoracle {
namespace {

namespace fs = std::filesystem;

const std::set<fs::path> kPictureNames{"overview.png",  "expected.png",   "actual.png",
                                       "diff.png",      "diff-alpha.png", "heatmap.png",
                                       "histogram.png", "source.png"};

Pictures draw_pictures(const fs::path& report, std::string folder, const Entry& entry,
                       const ImagePair& images, FileSet& files) {
  Pictures pictures{std::move(folder), {}};
  files.make_folder(report / pictures.folder);
  const auto write = [&](const std::string& name, const Image& image,
                         const std::string& comment = "") {
    files.add(report / pictures.folder / name, png_bytes(image, comment));
    pictures.files.push_back(name);
  };
  const DiffImage colour = colour_diff(images);
  const auto alpha = images.alpha_judged ? std::optional(alpha_diff(images)) : std::nullopt;
  write("overview.png", plot_overview(entry, images, colour, alpha));
  if (images.source) write("source.png", *images.source);
  write("expected.png", entry.shown(images.expected), images.caption);
  write("actual.png", entry.shown(images.actual), images.caption);
  write("diff.png", colour.image, colour.legend());
  pictures.colour_gain = colour.gain;
  if (alpha) {
    write("diff-alpha.png", alpha->image, alpha->legend());
    pictures.alpha_gain = alpha->gain;
  }
  if (entry.heat_map) write("heatmap.png", plot_heat_map(entry, *entry.heat_map));
  write("histogram.png", plot_histogram(entry));
  return pictures;
}

// Each of our files says so in its first lines.
bool is_ours(const fs::path& path) {
  const std::string start = start_of_file(path);
  const auto has = [&](std::string_view mark) { return start.find(mark) != std::string::npos; };
  if (path.filename() == kResults)
    return has("\"schema\": ") && has("\"verdict\": ") && has("\"effort\": ");
  return has(path.filename() == kPage ? "name=\"generator\" content=\"pixoracle\"" : kMarkdownMark);
}

// The list comes from a file, so nothing in it is trusted to stay inside the report.
void remove_pictures(const fs::path& report, const std::set<std::string>& files) {
  for (const fs::path file : files) {
    const fs::path folder = file.parent_path();
    std::error_code ignored;
    if (!kPictureNames.contains(file.filename()) || folder.has_parent_path() || folder.empty() ||
        folder.string().starts_with('.') || fs::is_symlink(report / folder, ignored)) {
      continue;
    }
    fs::remove(report / file, ignored);
    if (fs::is_directory(report / folder, ignored)) fs::remove(report / folder, ignored);
  }
}

}  // namespace

std::string file_name(const std::string& title, std::set<std::string>& taken) {
  constexpr std::size_t kLongest = 120;
  std::string name;
  for (const char letter : title) {
    if (std::isalnum(static_cast<unsigned char>(letter)) != 0) {
      name += letter;
    } else if (!name.empty() && name.back() != '-') {
      name += '-';
    }
  }
  if (name.back() == '-') name.pop_back();
  if (name.size() > kLongest) name.erase(0, name.size() - kLongest);
  std::string unique = name;
  for (int copy = 2; !taken.insert(unique).second; ++copy)
    unique = fmt::format("{}-{}", name, copy);
  return unique;
}

void prepare_report(const fs::path& folder) {
  std::error_code error;
  fs::create_directories(folder, error);
  if (!error && access(folder.c_str(), W_OK | X_OK) != 0) error = {errno, std::generic_category()};
  if (error) {
    throw std::runtime_error(
        fmt::format("cannot write a report in '{}': {}; name another with --out", folder.string(),
                    error.message()));
  }
  for (const std::string_view name : {kResults, kPage, kMarkdown}) {
    if (!fs::exists(folder / name) || is_ours(folder / name)) continue;
    throw std::runtime_error(fmt::format(
        "'{}' is not a pixoracle report; move it or name another --out", (folder / name).string()));
  }
}

Report write_report(const fs::path& folder, const Result& result, FileSet& files) {
  prepare_report(folder);
  std::set<std::string> stale = listed_pictures(folder / kResults);
  const Result part = result.shard.count > 0 ? shown_as_part(result) : Result{};
  const Result& shown = result.shard.count > 0 ? part : result;
  Report report;
  std::set<std::string> taken;
  for (const Entry& entry : result.entries) {
    if (!entry.images) continue;
    const Pictures pictures =
        draw_pictures(folder, file_name(entry_title(entry) + " " + entry.target, taken), entry,
                      *entry.images, files);
    for (const std::string& file : pictures.files) stale.erase(pictures.folder + "/" + file);
    report.pictures[entry.id()] = pictures;
  }
  report.json = to_json(shown, report.pictures, result.shard.count > 0 ? &result : nullptr);
  files.add(folder / kPage, html_page(shown));
  files.add(folder / kMarkdown, to_markdown(shown));
  files.add(folder / kResults, report.json);
  files.commit();
  remove_pictures(folder, stale);
  return report;
}

}  // namespace pixoracle
