// What a program says: a greeting, and then replies until one is refused.
#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cstdlib>

#include "oracle/hosting/declaration.h"
#include "oracle/hosting/host.h"
#include "oracle/hosting/placed_call.h"
#include "oracle/support/numbers.h"

namespace pixoracle {
namespace {

void listen_to(std::string_view bytes) {
  Descriptor speech(memfd_create("speech", MFD_CLOEXEC));
  if (!speech.write_all(bytes) || lseek(speech.number(), 0, SEEK_SET) != 0) std::abort();
  const auto host = speak_protocol(Descriptor(open("/dev/null", O_WRONLY | O_CLOEXEC)),
                                   std::move(speech), "op=lerp");
  const std::string declarations = host->declarations();
  for (const std::string_view line : split(declarations, '\n')) declared_subject(line);
  // Of just the size, so that a reply which goes past it is seen.
  std::vector<std::uint8_t> pixels(16);
  const Call call{{pixels.data(), 2, 2, 8}, {pixels.data(), 2, 2, 8}, Blending{}};
  for (std::string message;;)
    outcome_of(host->run(0, to_request(call).request, {}, 0, message), message, call);
}

}  // namespace
}  // namespace pixoracle

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    pixoracle::listen_to({reinterpret_cast<const char*>(data), size});
  } catch (const std::runtime_error&) {
    return 0;
  } catch (const std::invalid_argument&) {
    return 0;
  }
  return 0;
}
