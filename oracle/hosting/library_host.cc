// Kernels in a shared library, called directly.
#include <dlfcn.h>
#include <sys/mman.h>

#include <fstream>
#include <iterator>
#include <mutex>
#include <set>

#include <fmt/core.h>

#include "oracle/hosting/host.h"

namespace pixoracle {
namespace {

// The loader shares a file that it has seen, so every thread after the first loads a copy. What
// the library depends on is already loaded by then, and is shared.
void* load(const std::string& path) {
  static std::mutex mutex;
  static std::set<std::string> loaded;
  const std::lock_guard lock(mutex);
  void* library = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
  if (library == nullptr)
    throw std::runtime_error(
        fmt::format("{}; if it is built for another CPU, use --runner", dlerror()));
  if (loaded.insert(path).second) return library;
  std::ifstream file(path, std::ios::binary);
  const auto* copy = new Descriptor(
      memfd_create("pixoracle-kernel", MFD_CLOEXEC));  // kept open, so its name stays its own
  if (copy->write_all(std::string(std::istreambuf_iterator<char>(file), {}))) {
    library =
        dlopen(fmt::format("/proc/self/fd/{}", copy->number()).c_str(), RTLD_NOW | RTLD_LOCAL);
    if (library != nullptr) return library;
  }
  throw std::runtime_error(fmt::format("cannot load a second copy of '{}'; use --threads 1", path));
}

class TableHost final : public Host {
 public:
  explicit TableHost(const pixoracle_table* table) : table_(table) {}

  TableHost(const std::string& path, const std::function<void(void*)>& prepare) {
    void* library = load(path);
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
          std::string& message) override {
    const pixoracle_kernel& entry = table_->kernels[kernel];
    try {
      return entry.run(&request, entry.context) == PIXORACLE_DECLINED ? PIXORACLE_DECLINED
                                                                      : PIXORACLE_DONE;
    } catch (const std::exception& error) {
      message = fmt::format("the kernel threw \"{}\"", error.what());
      return PIXORACLE_CRASHED;
    }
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
          std::string& /*message*/) override {
    using Scaler = void (*)(std::uint8_t*, int, int, std::ptrdiff_t, const std::uint8_t*, int, int,
                            std::ptrdiff_t);
    // A function without the opacity never looks at the register that holds it.
    using Blender = void (*)(std::uint8_t*, const std::uint8_t*, std::size_t, std::uint8_t);
    const auto& [dst, src, options] = request;
    if (options.op == PIXORACLE_OP_SCALE) {
      reinterpret_cast<Scaler>(function_)(dst.data, dst.width, dst.height, dst.stride, src.data,
                                          src.width, src.height, src.stride);
      return PIXORACLE_DONE;
    }
    for (int y = 0; y < dst.height; ++y) {
      reinterpret_cast<Blender>(function_)(dst.data + y * dst.stride, src.data + y * src.stride,
                                           static_cast<std::size_t>(dst.width),
                                           static_cast<std::uint8_t>(options.opacity));
    }
    return PIXORACLE_DONE;
  }

 private:
  void* function_;
  std::string declaration_;
};

}  // namespace

HostSource library_source(const std::string& path, const std::function<void(void*)>& prepare) {
  return {[=] { return std::make_unique<TableHost>(path, prepare); }};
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
  return {[=] { return std::make_unique<SymbolHost>(path, symbol, declaration); }};
}

}  // namespace pixoracle
