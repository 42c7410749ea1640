#include "oracle/hosting/cpus.h"

#include <bit>
#include <stdexcept>

#include <fmt/format.h>

#include "oracle/hosting/runner/abi_check.h"
#include "oracle/support/embedded_file.h"
#include "oracle/support/numbers.h"

PIXORACLE_EMBED(pixoracle_wasi_js, PIXORACLE_SOURCE_DIR "/oracle/hosting/runner/wasi.js")

namespace pixoracle {
namespace {

Toolchain with_gcc(const std::string& triple, const std::string& debian_name, const Words& flags,
                   const Words& runner) {
  std::string in_package = triple;
  std::ranges::replace(in_package, '_', '-');
  return {.cc = Words{triple + "-gcc"} + flags,
          .cxx = Words{triple + "-g++"} + flags,
          .runner = runner,
          .packages = {{triple + "-gcc", "gcc-" + in_package},
                       {triple + "-g++", "g++-" + in_package},
                       {runner[0], "qemu-user"},
                       {"/usr/" + triple + "/lib/libc.a", "libc6-dev-" + debian_name + "-cross"}}};
}

// Debian 12's GCC has neither RISC-V's vector intrinsics nor WebAssembly.
Toolchain with_clang(Words flags, const Words& runner, Packages packages) {
  flags.emplace_back("-Qunused-arguments");
  packages.insert({{"clang-19", "clang-19"},
                   {"clang++-19", "clang-19"},
                   {"/usr/lib/llvm-19/bin/lld", "lld-19"}});
  return {.cc = Words{"clang-19"} + flags,
          .cxx = Words{"clang++-19"} + flags,
          .runner = runner,
          .packages = std::move(packages)};
}

// `bits` is 0 unless a vector length was named.
Toolchain toolchain_for(std::string_view cpu, int bits) {
  if (cpu == "x86_64") return with_gcc("x86_64-linux-gnu", "amd64", {}, {"qemu-x86_64"});
  if (cpu == "aarch64" && bits == 0)
    return with_gcc("aarch64-linux-gnu", "arm64", {}, {"qemu-aarch64"});
  if (cpu == "aarch64") {
    return with_gcc(
        "aarch64-linux-gnu", "arm64", {"-march=armv8-a+sve"},
        {"qemu-aarch64", "-cpu", fmt::format("max,sve-default-vector-length={}", bits / 8)});
  }
  if (cpu == "arm") return with_gcc("arm-linux-gnueabihf", "armhf", {"-mfpu=neon"}, {"qemu-arm"});
  if (cpu == "s390x")
    return with_gcc("s390x-linux-gnu", "s390x", {"-march=z13", "-mzvector"}, {"qemu-s390x"});
  if (cpu == "riscv64") {
    return with_clang({"--target=riscv64-linux-gnu", "-march=rv64gcv", "-fuse-ld=lld"},
                      {"qemu-riscv64", "-cpu",
                       fmt::format("rv64,v=true,vlen={},vext_spec=v1.0", bits == 0 ? 256 : bits)},
                      {{"qemu-riscv64", "qemu-user"},
                       {"/usr/lib/gcc-cross/riscv64-linux-gnu", "gcc-riscv64-linux-gnu"},
                       {"/usr/riscv64-linux-gnu/lib/libc.a", "libc6-dev-riscv64-cross"}});
  }
  return with_clang({"--target=wasm32-wasi", "-msimd128", "-fno-exceptions"},
                    {"node", "--no-warnings", "-e", std::string(pixoracle_wasi_js())},
                    {{"node", "nodejs"},
                     {"/usr/lib/wasm32-wasi/libc.a", "wasi-libc"},
                     {"/usr/lib/llvm-19/lib/clang/19/lib/wasi", "libclang-rt-19-dev-wasm32"}});
}

}  // namespace

Names cpu_names() { return {"x86_64", "aarch64", "arm", "riscv64", "s390x", "wasm32"}; }

CpuChoice choose_cpu(std::string_view text) {
  static const std::map<std::string, std::string> kOtherNames{
      {"amd64", "x86_64"}, {"x86-64", "x86_64"}, {"arm64", "aarch64"}, {"arm32", "arm"},
      {"armhf", "arm"},    {"armv7", "arm"},     {"wasm", "wasm32"}};
  const std::size_t colon = text.find(':');
  std::string name = lower_case(text.substr(0, colon));
  if (kOtherNames.contains(name)) name = kOtherNames.at(name);
  find_name(name, cpu_names(), "CPU");
  if (colon == std::string_view::npos)
    return {name, "", name == PIXORACLE_CPU ? Toolchain{} : toolchain_for(name, 0)};
  if (name != "aarch64" && name != "riscv64")
    throw std::invalid_argument(
        fmt::format("the vectors of {0} have one length; write --cpu {0}", name));
  const auto bits = static_cast<int>(parse_integer(
      text.substr(colon + 1), "the vector length in --cpu", 128, name == "aarch64" ? 2048 : 1024));
  if (!std::has_single_bit(static_cast<unsigned>(bits)))
    throw std::invalid_argument(
        "the vector length in --cpu is no power of two; give its bits, such as 256");
  return {name, fmt::format("{}{}", kVectorLengthPrefix, bits), toolchain_for(name, bits)};
}

}  // namespace pixoracle
