// Kernels in a shared library, called directly.
#include <dlfcn.h>
#include <sys/mman.h>

#include <mutex>
#include <set>

#include <fmt/format.h>

#include "oracle/hosting/abi_faults.h"
#include "oracle/hosting/code_files.h"
#include "oracle/hosting/host.h"
#include "oracle/hosting/runner/abi_check.h"

namespace pixoracle {
namespace {

// A library that was built with -ffast-math changes the mode as it is loaded.
void* open_library(const std::string& path) {
  const pixoracle_modes modes = pixoracle_current_modes();
  void* library = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
  pixoracle_restore_modes(&modes);
  return library;
}

void* open_original(const std::string& path) {
  void* library = open_library(path);
  if (library != nullptr) return library;
  throw std::runtime_error(
      fmt::format("{}; if it is built for another CPU, use --runner", dlerror()));
}

// Returns the name of a new copy, which is loaded and uses new copies of the linked libraries.
std::string open_copy(const std::string& path, const Words& linked) {
  std::string bytes = content_of(path);
  for (std::size_t i = 0; i < linked.size(); ++i) {
    const std::string name = open_copy(linked[i], {}) + '\0';
    if (const std::size_t at = bytes.find(stand_in_name(i)); at != std::string::npos)
      bytes.replace(at, name.size(), name);
  }
  // It is kept open, so that its name stays its own.
  const auto* copy = new Descriptor(memfd_create("pixoracle-kernel", MFD_CLOEXEC));
  std::string name = fmt::format("/proc/self/fd/{}", copy->number());
  if (copy->write_all(bytes) && open_library(name) != nullptr) return name;
  throw std::runtime_error(fmt::format("cannot load a second copy of '{}'; use --threads 1", path));
}

// The loader shares a file that it has seen, so every thread after the first loads a copy. What
// else the library depends on is already loaded by then, and is shared.
void* load(const std::string& path, const Words& linked = {}) {
  static std::mutex mutex;
  static std::set<std::string> loaded;
  const std::lock_guard lock(mutex);
  for (const std::string& other : linked) open_original(other);
  // The original would bind to whichever library of the same SONAME was loaded first.
  if (!linked.empty()) return open_library(open_copy(path, linked));
  void* library = open_original(path);
  return loaded.insert(path).second ? library : open_library(open_copy(path, linked));
}

int run_checked(const pixoracle_kernel& kernel, const pixoracle_request& request,
                std::string& message) {
  const pixoracle_modes modes = pixoracle_current_modes();
  int status = PIXORACLE_DONE;
  try {
    if (pixoracle_checked_run(&kernel, &request) == PIXORACLE_DECLINED) status = PIXORACLE_DECLINED;
  } catch (const std::exception& error) {
    pixoracle_restore_modes(&modes);
    message = fmt::format("the kernel threw \"{}\"", error.what());
    status = PIXORACLE_CRASHED;
  }
  std::array<char, PIXORACLE_FAULTS_BYTES> faults;
  pixoracle_take_faults(faults.data());
  if (faults[0] != '\0') note_abi_faults(faults.data(), request);
  return status;
}

class TableHost final : public Host {
 public:
  explicit TableHost(const pixoracle_table* table) : table_(table) {}

  TableHost(const std::string& path, const std::function<void(void*)>& prepare,
            const Words& linked) {
    void* library = load(path, linked);
    if (void* watcher = dlsym(library, PIXORACLE_WATCH_SYMBOL))
      *static_cast<const pixoracle_watch**>(watcher) = pixoracle_abi_watch();
    const auto list =
        reinterpret_cast<decltype(&pixoracle_subjects)>(dlsym(library, "pixoracle_subjects"));
    if (list == nullptr)
      throw std::runtime_error(
          "it has no pixoracle_subjects(); name a function with --symbol, or see "
          "<pixoracle/subject.h>");
    table_ = list();
    if (prepare) prepare(library);
    if (table_ == nullptr || table_->count < 1)
      throw std::runtime_error("its table is empty; add a kernel");
    if (table_->version < 1 || table_->version > PIXORACLE_SUBJECT_VERSION) {
      throw std::runtime_error(fmt::format(
          "its table has version {}, and this program reads up to {}; use a newer pixoracle",
          table_->version, PIXORACLE_SUBJECT_VERSION));
    }
  }

  [[nodiscard]] std::string declarations() const override {
    std::string lines;
    for (int i = 0; i < table_->count; ++i) {
      const pixoracle_kernel& kernel = table_->kernels[i];
      if (kernel.declaration == nullptr || kernel.run == nullptr)
        throw std::runtime_error(
            fmt::format("kernel {} of its table has a null field; fill it in", i));
      std::string line = kernel.declaration;
      std::replace(line.begin(), line.end(), '\n', ' ');
      lines += line + "\n";
    }
    return lines;
  }

  int run(int kernel, const pixoracle_request& request, const Placement& /*placement*/,
          int /*row_slack*/, std::string& message) override {
    return run_checked(table_->kernels[kernel], request, message);
  }

 private:
  const pixoracle_table* table_;
};

class SymbolHost final : public Host {
 public:
  SymbolHost(const std::string& path, const std::string& symbol, std::string declaration)
      : function_(dlsym(load(path), symbol.c_str())), declaration_(std::move(declaration)) {
    if (function_ == nullptr)
      throw std::runtime_error(
          fmt::format("it exports no '{}'; in C++, declare it extern \"C\"", symbol));
  }

  [[nodiscard]] std::string declarations() const override { return declaration_; }

  int run(int /*kernel*/, const pixoracle_request& request, const Placement& /*placement*/,
          int /*row_slack*/, std::string& message) override {
    return run_checked({"", call_function, function_}, request, message);
  }

 private:
  static int call_function(const pixoracle_request* request, const void* context) {
    using Scaler = void (*)(std::uint8_t*, int, int, std::ptrdiff_t, const std::uint8_t*, int, int,
                            std::ptrdiff_t);
    // A function without the opacity never looks at the register that holds it.
    using Blender = void (*)(std::uint8_t*, const std::uint8_t*, std::size_t, std::uint8_t);
    using MaskedBlender = void (*)(std::uint8_t*, const std::uint8_t*, const std::uint8_t*,
                                   std::size_t, std::uint8_t);
    constexpr std::uint32_t kSizes = 0b0110'0110;
    constexpr std::uint32_t kOpacity = 0b1000;
    const auto function = reinterpret_cast<pixoracle_function>(const_cast<void*>(context));
    const auto& [dst, src, options] = *request;
    if (options.op == PIXORACLE_OP_SCALE) {
      reinterpret_cast<Scaler>(pixoracle_checked_integers(function, 8, kSizes))(
          dst.data, dst.width, dst.height, dst.stride, src.data, src.width, src.height, src.stride);
      return PIXORACLE_DONE;
    }
    const pixoracle_image* mask = pixoracle_mask_of(request);
    for (int y = 0; y < dst.height && mask != nullptr; ++y) {
      reinterpret_cast<MaskedBlender>(pixoracle_checked_integers(function, 5, kOpacity << 1))(
          dst.data + y * dst.stride, src.data + y * src.stride, mask->data + y * mask->stride,
          static_cast<std::size_t>(dst.width), static_cast<std::uint8_t>(options.opacity));
    }
    for (int y = 0; y < dst.height && mask == nullptr; ++y) {
      reinterpret_cast<Blender>(pixoracle_checked_integers(function, 4, kOpacity))(
          dst.data + y * dst.stride, src.data + y * src.stride, static_cast<std::size_t>(dst.width),
          static_cast<std::uint8_t>(options.opacity));
    }
    return PIXORACLE_DONE;
  }

  void* function_;
  std::string declaration_;
};

}  // namespace

HostSource library_source(const std::string& path, const std::function<void(void*)>& prepare,
                          const Words& linked) {
  return {[=] { return std::make_unique<TableHost>(path, prepare, linked); }};
}

std::string stand_in_name(std::size_t linked) {
  return fmt::format("/proc/self/fd/pixoracle-linked-{}.so", linked);
}

HostSource linked_source(const pixoracle_kernel& kernel, const std::string& declaration) {
  struct Linked {
    std::string declaration;
    pixoracle_kernel kernel;
    pixoracle_table table;
  };
  const auto linked = std::make_shared<Linked>(Linked{declaration, kernel, {}});
  linked->kernel.declaration = linked->declaration.c_str();
  linked->table = {PIXORACLE_SUBJECT_VERSION, 1, &linked->kernel};
  return {[linked] { return std::make_unique<TableHost>(&linked->table); }};
}

HostSource symbol_source(const std::string& path, const std::string& symbol,
                         const std::string& declaration) {
  return {[=] { return std::make_unique<SymbolHost>(path, symbol, declaration); }, false,
          Subject::Abi::arguments_too};
}

}  // namespace pixoracle
