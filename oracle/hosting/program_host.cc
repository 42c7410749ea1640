// Kernels in a program that speaks the protocol of docs/protocol.md.
#include <fcntl.h>
#include <sys/wait.h>

#include <chrono>
#include <cstring>
#include <thread>

#include <fmt/format.h>

#include "oracle/hosting/abi_faults.h"
#include "oracle/hosting/host.h"
#include "oracle/hosting/placed_call.h"
#include "oracle/hosting/runner/protocol.h"

namespace pixoracle {
namespace {

constexpr int kMaxGreetingBytes = 1 << 20;
constexpr int kMaxMessageBytes = 1 << 12;

std::size_t row_bytes(const pixoracle_image& image) {
  return static_cast<std::size_t>(image.width) *
         static_cast<std::size_t>(pixoracle_pixel_bytes(image.format));
}

class ProgramHost final : public Host {
 public:
  // `pid` is 0 where no process is behind the pipes.
  ProgramHost(pid_t pid, Descriptor to, Descriptor from, const std::string& declaration,
              bool is_runner = false)
      : pid_(pid), to_(std::move(to)), from_(std::move(from)), is_runner_(is_runner) {
    pixoracle_greeting greeting{};
    receive_header(greeting, PIXORACLE_GREETING_MAGIC, "greeting");
    if (greeting.bytes < 0 || greeting.bytes > kMaxGreetingBytes)
      fail(fmt::format("its greeting claims {} bytes, and the limit is {}", greeting.bytes,
                       kMaxGreetingBytes));
    declarations_.resize(static_cast<std::size_t>(greeting.bytes));
    receive(declarations_.data(), declarations_.size());
    if (declarations_.empty() && declaration.empty())
      fail("it declares no kernel, so say what it does with --op");
    if (declarations_.empty()) declarations_ = declaration;
  }

  [[nodiscard]] std::string declarations() const override { return declarations_; }

  int run(int kernel, const pixoracle_request& request, const Placement& placement, int row_slack,
          std::string& message) override {
    const auto& [dst, src, options] = request;
    current_ = &request;
    const std::size_t wire_bytes =
        is_runner_ ? sizeof(pixoracle_wire_request) : offsetof(pixoracle_wire_request, variation);
    pixoracle_wire_request wire{{},
                                static_cast<std::int32_t>((wire_bytes - 8) / 4),
                                kernel,
                                {src.format, src.width, src.height},
                                {dst.format, dst.width, dst.height},
                                to_c(placement),
                                options,
                                variation_of(placement, row_slack, request)};
    const pixoracle_image* mask = pixoracle_mask_of(&request);
    std::memcpy(wire.magic, PIXORACLE_REQUEST_MAGIC, sizeof wire.magic);
    buffer_.assign(reinterpret_cast<const char*>(&wire), wire_bytes);
    for (const pixoracle_image* image : {&src, &dst, mask}) {
      for (int y = 0; image != nullptr && y < image->height && image->width > 0; ++y)
        buffer_.append(reinterpret_cast<const char*>(image->data + y * image->stride),
                       row_bytes(*image));
    }
    if (!to_.write_all(buffer_)) fail_as_ended();

    pixoracle_wire_reply reply{};
    receive_header(reply, PIXORACLE_REPLY_MAGIC, "reply");
    if (reply.status < 0 || reply.status > PIXORACLE_OUT_OF_MEMORY || reply.message_bytes < 0 ||
        reply.message_bytes > kMaxMessageBytes) {
      fail(fmt::format("its reply is malformed: status {}, and a message of {} bytes", reply.status,
                       reply.message_bytes));
    }
    message.resize(static_cast<std::size_t>(reply.message_bytes));
    receive(message.data(), message.size());
    constexpr std::string_view kAbiKey = PIXORACLE_ABI_KEY;
    if (const std::size_t key = message.find(kAbiKey); is_runner_ && key != std::string::npos) {
      note_abi_faults(message.substr(key + kAbiKey.size()), request);
      message.resize(key);
    }
    if (pixoracle_has_result(reply.status) == 0 || dst.width == 0) return reply.status;
    buffer_.resize(row_bytes(dst) * static_cast<std::size_t>(dst.height));
    receive(buffer_.data(), buffer_.size());
    for (int y = 0; y < dst.height; ++y)
      buffer_.copy(reinterpret_cast<char*>(dst.data + y * dst.stride), row_bytes(dst),
                   row_bytes(dst) * static_cast<std::size_t>(y));
    return reply.status;
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const {
    throw KernelFailure(FindingKind::crash,
                        current_ == nullptr ? cause : cause + ", with " + describe(*current_));
  }

  // A program closes its pipes a moment before it is seen to end.
  [[noreturn]] void fail_as_ended() const {
    int status = 0;
    for (int tries = 0; pid_ != 0 && tries < 100; ++tries) {
      if (waitpid(pid_, &status, WNOHANG) == pid_)
        fail("the program " + describe_end(status) + " before it had answered");
      std::this_thread::sleep_for(std::chrono::milliseconds(5));
    }
    fail("the program closed its stdin or stdout before it had answered");
  }

  void receive(void* data, std::size_t size) const {
    if (from_.read_all(data, size) != size) fail_as_ended();
  }

  // The magic comes first, so that a short stray line is seen at once.
  template <class Header>
  void receive_header(Header& header, std::string_view magic, std::string_view what) const {
    for (std::size_t i = 0; i < sizeof header.magic; i += 2) {
      receive(header.magic + i, 2);
      if (std::string_view(header.magic, i + 2) == magic.substr(0, i + 2)) continue;
      std::array<char, 40> more{};
      fcntl(from_.number(), F_SETFL, O_NONBLOCK);
      std::string seen = std::string(header.magic, i + 2) +
                         std::string(more.data(), from_.read_all(more.data(), more.size()));
      for (char& letter : seen) letter = letter >= ' ' && letter <= '~' ? letter : '.';
      fail(
          fmt::format("its {} is malformed: it starts \"{}\", not \"{}\" (stdout is for the "
                      "protocol alone; print to stderr)",
                      what, seen, magic));
    }
    receive(reinterpret_cast<char*>(&header) + sizeof header.magic,
            sizeof header - sizeof header.magic);
  }

  pid_t pid_;
  Descriptor to_;
  Descriptor from_;
  bool is_runner_;
  std::string declarations_;
  std::string buffer_;
  const pixoracle_request* current_ = nullptr;
};

std::unique_ptr<Host> start_host(const Words& command, const std::string& declaration,
                                 bool is_runner) {
  Pipe input;
  Pipe output;
  const pid_t pid = start_program(command, input.reader.number(), output.writer.number());
  input.reader = Descriptor();
  output.writer = Descriptor();
  return std::make_unique<ProgramHost>(pid, std::move(input.writer), std::move(output.reader),
                                       declaration, is_runner);
}

}  // namespace

std::unique_ptr<Host> speak_protocol(Descriptor to, Descriptor from, const std::string& declaration,
                                     pid_t pid) {
  return std::make_unique<ProgramHost>(pid, std::move(to), std::move(from), declaration);
}

HostSource program_source(const Words& command, const std::string& declaration) {
  return {[=] { return start_host(command, declaration, false); }, true, Subject::Abi::nothing};
}

HostSource runner_source(const Words& command) {
  return {[=] { return start_host(command, "", true); }, true};
}

}  // namespace pixoracle
