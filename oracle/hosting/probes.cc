#include "oracle/hosting/probes.h"

#include <algorithm>
#include <charconv>
#include <cstddef>
#include <set>
#include <utility>

#include <fmt/format.h>

#include "oracle/hosting/assembly.h"

namespace pixoracle {
namespace {

using Kind = Statement::Kind;

std::string in_trace(std::size_t offset) {
  return fmt::format("pixoracle_own_trace+{}(%rip)", offset);
}

// This changes no register and no flag.
std::string pass(ProbeNumber probe) {
  return fmt::format("\tmovb $1, {}\n", in_trace(sizeof(Trace) + probe));
}

std::optional<std::uint64_t> number_in(std::string_view text) {
  const bool is_negative = text.starts_with('-');
  const bool is_hex = text.starts_with("0x");
  text = text.substr(0, text.find(',')).substr(is_negative ? 1 : is_hex ? 2 : 0);
  std::uint64_t value = 0;
  const auto [end, error] =
      std::from_chars(text.data(), text.data() + text.size(), value, is_hex ? 16 : 10);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return is_negative ? -value : value;
}

Comparison comparison_of(std::string_view mark) {
  if (mark == "switch") return {Comparison::Kind::cases, 8, true};
  if (mark == "cmpf") return {Comparison::Kind::floats};
  if (mark == "cmpd") return {Comparison::Kind::doubles};
  return {Comparison::Kind::integers, mark.back() - '0', mark.starts_with("const")};
}

class Prober {
 public:
  Prober(const std::string& text, const FileNamer& name_of_file, CodeMap& map)
      : assembly_(read_assembly(text)), all_(assembly_.statements), map_(map) {
    for (const auto& [number, path] : assembly_.files) {
      if (const auto name = name_of_file(path)) users_files_[number] = *name;
    }
  }

  std::string run() {
    for (std::size_t at = 0; at < all_.size(); ++at) {
      if (all_[at].kind == Kind::block_mark) block_probes_[at] = map_.probes++;
      if (all_[at].kind == Kind::inline_jump) loose_jumps_.insert(at);
    }
    bool is_users_function = false;
    bool starts_function = true;
    for (std::size_t at = 0; at < all_.size(); ++at) {
      if (all_[at].kind == Kind::end_of_function) {
        starts_function = true;
        branches_at_.clear();
      }
      if (all_[at].kind == Kind::data) note_constant(all_[at].operands, std::nullopt);
      if (all_[at].kind != Kind::block_mark) continue;
      if (std::exchange(starts_function, false)) is_users_function = is_users(at);
      probe_block(at, is_users_function);
    }
    map_.has_assembly_functions |= !loose_jumps_.empty();
    std::string text = "\t.hidden pixoracle_own_trace\n";
    for (std::size_t at = 0; at < all_.size(); ++at) {
      if (const auto replaced = replacements_.find(at); replaced != replacements_.end()) {
        text += replaced->second;
      } else if (all_[at].kind != Kind::comparison_mark) {
        text.append(all_[at].text).append("\n");
      }
    }
    return text;
  }

 private:
  struct Walk {
    std::set<std::size_t> passed;
    std::set<std::size_t> ends;  // the marks of other blocks, and exits
  };

  [[nodiscard]] bool is_users(std::size_t at) const {
    return users_files_.contains(all_[at].place.file);
  }

  [[nodiscard]] std::size_t target_of(std::size_t jump) const {
    const auto label = assembly_.labels.find(all_[jump].operands);
    return label == assembly_.labels.end() ? all_.size() : label->second;
  }

  // All that can run from there on before another block starts.
  [[nodiscard]] Walk walk_from(std::size_t start) const {
    Walk walk;
    for (std::vector<std::size_t> open{start}; !open.empty();) {
      const std::size_t at = open.back();
      open.pop_back();
      const Kind kind = at < all_.size() ? all_[at].kind : Kind::exit;
      if (kind == Kind::block_mark || kind == Kind::exit || kind == Kind::end_of_function) {
        walk.ends.insert(at);
      } else if (walk.passed.insert(at).second) {
        if (kind == Kind::jump || kind == Kind::conditional_jump) open.push_back(target_of(at));
        if (kind != Kind::jump) open.push_back(at + 1);
      }
    }
    return walk;
  }

  void note_constant(std::string_view text, std::optional<ProbeNumber> block) {
    if (const auto value = number_in(text)) map_.constants.push_back({*value, block});
  }

  void probe_block(std::size_t mark, bool is_users_function) {
    const ProbeNumber block = block_probes_.at(mark);
    const Walk walk = walk_from(mark + 1);
    std::size_t instructions = 2;
    std::optional<std::size_t> last_comparison;
    for (const std::size_t at : walk.passed) {
      const Statement& statement = all_[at];
      if (statement.kind == Kind::instruction) ++instructions;
      loose_jumps_.erase(at);
      if (!is_users_function) continue;
      if (statement.kind == Kind::instruction && statement.operands.starts_with('$') &&
          !statement.operands.ends_with("%rsp"))
        note_constant(statement.operands.substr(1), block);
      if (statement.kind == Kind::inline_jump && is_users(at))
        map_.inline_branches.push_back(block);
      if (statement.kind == Kind::comparison_mark && !replacements_.contains(at))
        last_comparison = probe_comparison(at);
    }
    replacements_[mark] = pass(block) + fmt::format("\taddq ${}, {}\n", instructions,
                                                    in_trace(offsetof(Trace, instructions)));
    const bool is_switch =
        last_comparison && map_.comparisons[*last_comparison].kind == Comparison::Kind::cases;
    if (walk.ends.size() > 1 && probe_branch(block, walk, is_switch) && last_comparison)
      map_.comparisons[*last_comparison].branch = map_.branches.size() - 1;
  }

  // The mark was a call, so its registers are free to change.
  std::size_t probe_comparison(std::size_t at) {
    const std::size_t number = map_.comparisons.size();
    Comparison& comparison = map_.comparisons.emplace_back(comparison_of(all_[at].operands));
    comparison.is_heard = map_.probes++;
    const bool is_real =
        comparison.kind == Comparison::Kind::floats || comparison.kind == Comparison::Kind::doubles;
    replacements_[at] = fmt::format(
        "\tcmpb $0, {0}\n\tje .Lpixoracle_{1}\n{2}\tmovl ${3}, %edx\n\tcall *{4}\n"
        ".Lpixoracle_{1}:\n",
        in_trace(sizeof(Trace) + comparison.is_heard), at,
        is_real ? "\tmovq %xmm0, %rdi\n\tmovq %xmm1, %rsi\n" : "", number,
        in_trace(offsetof(Trace, on_comparison)));
    return number;
  }

  // Returns the probe of the jump. The one after it is for not jumping.
  ProbeNumber probe_jump(std::size_t at) {
    const auto [known, is_new] = jump_probes_.emplace(at, map_.probes);
    if (!is_new) return known->second;
    map_.probes += 2;
    replacements_[at] = fmt::format(
        "\t{0} .Lpixoracle_{1}\n{2}\tjmp .Lpixoracle_past_{1}\n.Lpixoracle_{1}:\n{3}\tjmp {4}\n"
        ".Lpixoracle_past_{1}:\n",
        all_[at].name, at, pass(known->second + 1), pass(known->second), all_[at].operands);
    return known->second;
  }

  // Only jumps that choose between blocks count: one conversion to double has jumps of its own.
  bool probe_branch(ProbeNumber block, const Walk& walk, bool is_switch) {
    std::map<std::size_t, std::vector<ProbeNumber>> ways;
    std::optional<std::size_t> first_jump;
    for (const std::size_t at : walk.passed) {
      if (all_[at].kind != Kind::conditional_jump || !is_users(at)) continue;
      const std::set<std::size_t> jumped = walk_from(target_of(at)).ends;
      const std::set<std::size_t> stayed = walk_from(at + 1).ends;
      if (jumped == stayed) continue;
      first_jump = first_jump.value_or(at);
      const ProbeNumber probe = probe_jump(at);
      if (jumped.size() == 1) ways[*jumped.begin()].push_back(probe);
      if (stayed.size() == 1) ways[*stayed.begin()].push_back(probe + 1);
    }
    if (!first_jump) return false;
    const auto [file, line, column] = all_[*first_jump].place;
    const std::string place = fmt::format("{}:{}:{}", users_files_.at(file), line, column);
    Branch branch{users_files_.at(file),
                  line,
                  fmt::format("{}:{}", place, branches_at_[place]++),
                  block,
                  {},
                  !calls_any(walk, {"__cxa_guard_acquire"})};
    for (auto& [end, probes] : ways) {
      // A switch that lists every value still has a way past its cases, which holds no code.
      if (is_switch && block_probes_.contains(past_empty_blocks(end)))
        probes.push_back(block_probes_.at(past_empty_blocks(end)));
      branch.ways.push_back(probes);
      if (block_probes_.contains(end) && is_no_choice_of_the_user(walk_from(end + 1)))
        branch.is_named = false;
    }
    map_.branches.push_back(std::move(branch));
    return true;
  }

  [[nodiscard]] std::size_t past_empty_blocks(std::size_t mark) const {
    const Walk walk = walk_from(mark + 1);
    const bool is_empty = std::ranges::all_of(walk.passed, [&](std::size_t at) {
      return all_[at].kind == Kind::other || all_[at].kind == Kind::label ||
             all_[at].kind == Kind::jump || all_[at].name == "nop";
    });
    return is_empty && walk.ends.size() == 1 ? *walk.ends.begin() : mark;
  }

  [[nodiscard]] bool calls_any(const Walk& walk,
                               std::initializer_list<std::string_view> prefixes) const {
    return std::ranges::any_of(walk.passed, [&](std::size_t at) {
      return all_[at].kind == Kind::call && std::ranges::any_of(prefixes, [&](auto prefix) {
               return all_[at].operands.starts_with(prefix);
             });
    });
  }

  // A failed assertion, and the tests that come with `new[]` and `delete`.
  [[nodiscard]] bool is_no_choice_of_the_user(const Walk& way) const {
    const auto first_call =
        std::ranges::find(way.passed, Kind::call, [&](std::size_t at) { return all_[at].kind; });
    return first_call != way.passed.end() &&
           calls_any({{*first_call}, {}},
                     {"__assert_fail", "__cxa_throw_bad_array_new_length", "_ZdaPv", "_ZdlPv"});
  }

  const Assembly assembly_;
  const std::vector<Statement>& all_;
  CodeMap& map_;
  std::map<int, std::string> users_files_;
  // These four are keyed by statement.
  std::map<std::size_t, ProbeNumber> block_probes_;
  std::map<std::size_t, ProbeNumber> jump_probes_;
  std::map<std::size_t, std::string> replacements_;
  std::set<std::size_t> loose_jumps_;       // of inline assembly, that no block has come to
  std::map<std::string, int> branches_at_;  // in this function: a macro puts many at one place
};

}  // namespace

std::string with_probes(const std::string& assembly, const FileNamer& name_of_file, CodeMap& map) {
  return Prober(assembly, name_of_file, map).run();
}

// Code may only address a hidden name directly, and the program can only look up a visible one.
// A function that asks to be optimised may end in a jump to a mark, which then only returns.
std::string trace_definition(const CodeMap& map) {
  return fmt::format(
      "\t.text\n\t.globl __sanitizer_cov_trace_pc\n__sanitizer_cov_trace_pc:\n\tret\n"
      "\t.bss\n\t.balign 64\n\t.globl {0}\n\t.globl pixoracle_own_trace\n{0}:\n"
      "pixoracle_own_trace:\n\t.zero {1}\n",
      kTraceSymbol, sizeof(Trace) + map.probes);
}

}  // namespace pixoracle
