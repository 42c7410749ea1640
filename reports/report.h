// The report folder: a page, JSON, Markdown, and a folder of pictures for each entry that has any.
#pragma once

#include <filesystem>
#include <map>
#include <set>
#include <string>
#include <vector>

#include "oracle/results/result.h"
#include "reports/files.h"

namespace pixoracle {

inline constexpr std::string_view kPage = "index.html";
inline constexpr std::string_view kResults = "results.json";
inline constexpr std::string_view kMarkdown = "summary.md";

struct Pictures {
  std::string folder;  // within the report
  std::vector<std::string> files;
  int colour_gain = 0;
  int alpha_gain = 0;  // 0 where alpha is not judged
};

// By the entry's id.
using PictureIndex = std::map<std::string, Pictures>;

// Letters, digits and single dashes, whatever a subject is called, and not yet taken.
std::string file_name(const std::string& title, std::set<std::string>& taken);

// Throws now, rather than after a long run, if the report cannot be written.
void prepare_report(const std::filesystem::path& folder);

struct Report {
  PictureIndex pictures;
  std::string json;
};

// Adds its files to the set and commits that. Then it removes the pictures of the report that it
// replaced, and no other file.
Report write_report(const std::filesystem::path& folder, const Result& result, FileSet& files);

}  // namespace pixoracle
