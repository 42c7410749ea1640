#include "oracle/hosting/user_build.h"

#include <future>

#include <fmt/format.h>

#include "oracle/hosting/call_text.h"
#include "oracle/hosting/code_files.h"
#include "oracle/hosting/declaration.h"

namespace pixoracle {
namespace {

[[noreturn]] void show_and_throw(const BuildFailure& failure, const std::string& advice = "") {
  (void)std::fputs(failure.printed.c_str(), stderr);
  throw std::runtime_error(failure.what() + advice);
}

// Only after a failure, since the user's code may have variables of these names itself.
void require_flags_of_variables(const BuildRequest& request, const std::string& printed) {
  const Operation how = declared_subject(request.declaration).convention;
  if (how.blend() == nullptr) return;
  const auto lacks = [&](std::string_view name) {
    const auto reads_it = [&](const UserCall& call) { return reads_variable(call.text, name); };
    const auto misses_it = [&](std::string_view line) {
      return line.find("declared") != std::string_view::npos &&
             line.find(name) != std::string_view::npos;
    };
    return std::ranges::any_of(request.calls, reads_it) &&
           std::ranges::any_of(split(printed, '\n'), misses_it);
  };
  Names needs;
  if (!how.has_mask() && (lacks("mask") || lacks("mask_stride")))
    needs.emplace_back("a mask, which needs --mask, such as --mask a8");
  if (!how.is_solid() && lacks("color")) needs.emplace_back("color, which needs --solid");
  if (!needs.empty()) throw std::runtime_error("the call names " + join(needs, "; and "));
}

// NASM is given the -D and -I of the flags, and looks beside the file too.
std::string assembled(const std::string& file, const Words& cflags, const std::string& object) {
  const std::string beside = std::filesystem::absolute(file).parent_path().string();
  Words command{"nasm", "-f",        contains(cflags, "-m32") ? "elf32" : "elf64", "-o", object,
                "-I",   beside + "/"};
  for (std::size_t i = 0; i < cflags.size(); ++i) {
    if (!cflags[i].starts_with("-D") && !cflags[i].starts_with("-I")) continue;
    command.push_back(cflags[i]);
    if (cflags[i].size() == 2 && i + 1 < cflags.size()) command.push_back(cflags[++i]);
  }
  try {
    (void)std::fputs(run_tool(command + Words{as_operand(file)}, {{"nasm", "nasm"}}).c_str(),
                     stderr);
  } catch (const BuildFailure& failure) {
    show_and_throw(failure);
  }
  return object;
}

// Only a guess, which says what to try first, and so whose errors to show.
bool looks_like_cxx(const BuildRequest& request) {
  const auto has_signs = [](const std::string& text) {
    return text.find("::") != std::string::npos || mentions(text, "template") ||
           mentions(text, "namespace");
  };
  const auto header_has_signs = [&](const std::string& path) {
    if (!is_header(path)) return false;
    const std::string text = content_of(path);
    return !mentions(text, "__cplusplus") && has_signs(text);
  };
  const Words files = request.files + request.includes;
  return std::ranges::any_of(files, is_cxx) || std::ranges::any_of(files, header_has_signs) ||
         std::ranges::any_of(request.calls, has_signs, &UserCall::text);
}

struct Attempt {
  Build build;
  bool shows_errors;  // it is the nearest to what the user typed
};

class Attempts {
 public:
  explicit Attempts(const BuildRequest& request) : request_(request) {
    const auto sources = std::ranges::count_if(request.files, is_source);
    const bool has_call = !std::ranges::all_of(request.calls, &UserCall::is_symbol);
    add_all(sources == 1 && !request.calls.empty() && (has_call || request.files.size() == 1));
    // The function may be static or C++, with its helpers in the other files.
    if (sources == 1 && !request.calls.empty() && !has_call && request.files.size() > 1)
      add_all(true);
    const auto is_c = [](const std::string& file) { return kind_of_code(file) == CodeKind::c; };
    if (std::ranges::any_of(request.files, is_c) && std::ranges::any_of(request.files, is_cxx)) {
      all.push_back({all.front().build, false});
      all.back().build.c_is_cxx = true;
    }
  }

  std::vector<Attempt> all;

 private:
  void add_all(bool source_is_visible) {
    Build build;
    if (!request_.includes.empty())
      build.visible = Words{"stddef.h", "stdint.h"} + request_.includes;
    std::optional<bool> source_is_cxx;
    for (const std::string& file : request_.files) {
      const bool is_visible = is_header(file) || (source_is_visible && is_source(file));
      if (is_visible && is_source(file)) source_is_cxx = is_cxx(file);
      if (kind_of_code(file) == CodeKind::shared_library) {
        build.linked.push_back(std::filesystem::absolute(file).string());
      } else {
        (is_visible ? build.visible : build.files).push_back(file);
      }
    }
    const bool first = source_is_cxx.value_or(looks_like_cxx(request_));
    add_language(build, first);
    // A header may be of either language, and an object may need C++'s library.
    if (!source_is_cxx) add_language(build, !first);
    // The source may include a header itself that cannot be read twice.
    if (!source_is_cxx || request_.includes.empty()) return;
    std::erase_if(build.visible,
                  [&](const std::string& file) { return contains(request_.includes, file); });
    add_language(build, first);
  }

  void add_language(Build build, bool cxx) {
    const bool is_first = all.empty();
    build.glue_is_cxx = cxx;
    if (request_.calls.empty()) {
      if (!build.visible.empty()) build.glue = "typedef int pixoracle_unit;\n";
      all.push_back({build, is_first});
      return;
    }
    build.flags = {"-Dpixoracle_subjects=pixoracle_unused_subjects"};
    const bool is_bare = build.visible.empty();
    // Beside a source that is visible, a symbol may be in a file that is not.
    const bool may_lack_symbols = !is_bare && !(build.files.empty() && build.linked.empty()) &&
                                  std::ranges::any_of(request_.calls, &UserCall::is_symbol);
    for (const bool checks_abi : {true, false}) {
      for (const bool declares : {is_bare, true}) {
        for (const bool converts : {false, true}) {
          if ((converts && !cxx) || (declares != is_bare && !may_lack_symbols)) continue;
          build.glue = call_glue(request_.calls, request_.declaration,
                                 {cxx, converts, checks_abi, declares, is_bare && !cxx});
          all.push_back({build, is_first && !checks_abi && converts == cxx && declares == is_bare});
        }
        if (is_bare) break;
      }
    }
  }

  const BuildRequest& request_;
};

}  // namespace

BuiltCode build_user_code(BuildRequest request, const Toolchain& toolchain) {
  const TemporaryFolder objects;
  for (int count = 0; std::string & file : request.files) {
    if (kind_of_code(file) == CodeKind::nasm)
      file = assembled(file, toolchain.cflags, objects.path() / fmt::format("nasm{}.o", count++));
  }
  const std::vector<Attempt> attempts = Attempts(request).all;
  std::optional<BuildFailure> shown;
  for (const Attempt& attempt : attempts) {
    const auto folder = std::make_shared<const TemporaryFolder>();
    // The first attempt is nearly always the last, so its copy is built beside it. That thread has
    // to end here, since the caller forks.
    std::future<InstrumentedBuild> copy;
    if (request.measures_coverage) {
      copy = std::async(&attempt == attempts.data() ? std::launch::async : std::launch::deferred,
                        build_instrumented, attempt.build, toolchain, folder);
    }
    try {
      BuiltCode built{compile(attempt.build, toolchain)};
      if (!request.calls.empty()) built.source.abi = Subject::Abi::arguments_too;
      if (copy.valid()) built.instrumented = std::make_shared<const InstrumentedBuild>(copy.get());
      return built;
    } catch (const BuildFailure& failure) {
      if (attempt.shows_errors || !shown) shown = failure;
    } catch (const std::runtime_error&) {
      throw_if_interrupted();
      if (!shown) throw;  // otherwise only the other language's compiler is missing
    }
  }
  const bool has_call = !std::ranges::all_of(request.calls, &UserCall::is_symbol);
  if (has_call && shown) require_flags_of_variables(request, shown->printed);
  show_and_throw(
      shown.value(),  // NOLINT(bugprone-unchecked-optional-access): there was an attempt
      has_call ? ". As for variables, " + variables_of(declared_subject(request.declaration)) : "");
}

HostSource build_formula(const std::string& glue, const Toolchain& toolchain) {
  try {
    return compile({.glue = glue, .flags = {"-fwrapv", "-ffp-contract=off"}}, toolchain);
  } catch (const BuildFailure& failure) {
    show_and_throw(failure);
  }
}

}  // namespace pixoracle
