#include "oracle/check/catalogue.h"

#include <algorithm>
#include <filesystem>
#include <stdexcept>

#include "oracle/hosting/code_checksum.h"
#include "oracle/hosting/code_files.h"
#include "oracle/hosting/libraries.h"
#include "oracle/subjects/built_in.h"

namespace pixoracle {
namespace {

void add_new(std::vector<Subject>& subjects, const std::vector<Subject>& more) {
  for (const Subject& subject : more) {
    const auto same = [&](const Subject& other) {
      return other.name == subject.name && other.target == subject.target &&
             other.op_name() == subject.op_name();
    };
    if (std::none_of(subjects.begin(), subjects.end(), same)) subjects.push_back(subject);
  }
}

}  // namespace

std::vector<Subject> gather_subjects(const Words& words, UserCode& code, Selection& selection,
                                     double timeout) {
  std::vector<Subject> subjects = built_in_subjects();
  if (selection.ideal != nullptr) subjects.push_back(reference_for(*selection.ideal));
  Names roots{"optimized", "reference", "historic"};
  const std::size_t built_in = roots.size();
  for (const Library& library : kLibraries) roots.push_back(library.name);
  for (const std::string& word : words) {
    if (is_code_file(word)) {
      code.files.push_back(word);
      continue;
    }
    const std::string root = lower_case(word.substr(0, word.find('/')));
    if (!contains(roots, root) && std::filesystem::is_regular_file(word)) {
      throw std::invalid_argument(
          "'" + word +
          "' is no .c, .cc, .h, .S, .asm, .o, .a or .so file; for a program, use --exec");
    }
    const std::size_t index = find_name(root, roots, "subject");
    if (index >= built_in)
      add_new(subjects, library_subjects(kLibraries[index - built_in], timeout));
    selection.subjects.push_back(word);
  }
  for (const std::vector<Subject>& family : user_subjects(code, selection, timeout)) {
    add_new(subjects, family);
    selection.families.push_back(family.front().family);
  }
  selection.symbols = code.symbols;
  selection.symbols.insert(selection.symbols.end(), code.calls.begin(), code.calls.end());
  // The built-in kernels change with this very program.
  if (!selection.subjects.empty())
    selection.code_checksum = checksum_of_file(selection.code_checksum, "/proc/self/exe");
  if (selection.kernel && selection.families.empty()) {
    throw std::invalid_argument(
        "--kernel picks from a table of your own; name that, or write SUBJECT/NAME");
  }
  return subjects;
}

}  // namespace pixoracle
