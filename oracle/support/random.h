// Seeded inputs. The standard distributions are avoided: they differ between libraries, and a
// seed must give the same inputs everywhere.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

namespace pixoracle {

// SplitMix64, which is cheap enough to start afresh for each unit of work.
class Random {
 public:
  Random(std::uint64_t seed, std::uint64_t stream) : state_(seed) { state_ = next() ^ stream; }

  std::uint64_t next() {
    std::uint64_t bits = state_ += 0x9E3779B97F4A7C15;
    bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
    bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
    return bits ^ (bits >> 31);
  }

  int below(int count) {
    return static_cast<int>((next() >> 32) * static_cast<std::uint64_t>(count) >> 32);
  }
  int between(int first, int last) { return first + below(last - first + 1); }
  std::uint8_t byte() { return static_cast<std::uint8_t>(next()); }

  // A level up to `top`; one in four is 0 or `top`, where overflows show.
  std::uint8_t level(int top = 255) {
    return static_cast<std::uint8_t>(below(4) == 0 ? below(2) * top : below(top + 1));
  }

  template <class Item>
  void shuffle(std::vector<Item>& items) {
    for (std::size_t size = items.size(); size > 1; --size) {
      std::swap(items[size - 1], items[next() % size]);
    }
  }

 private:
  std::uint64_t state_;
};

}  // namespace pixoracle
