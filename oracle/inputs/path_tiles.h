// A blend's tuples again, arranged for the paths that long rows of unlike pixels never take.
#pragma once

#include "oracle/inputs/blend_tuples.h"
#include "oracle/support/owned_call.h"

namespace pixoracle {

enum class Path : std::uint8_t { tails, source_runs, destination_runs, mask_runs };

// Some thousand tuples. For a run, each row has one pixel throughout one of the images.
struct Tile {
  OwnedCall call;
  bool counts_alpha;  // otherwise it counts the colours
  int repeated;       // the pixels at the start of each row that some tile counts elsewhere
};

// Another arrangement of a tile of one row.
struct Rows {
  int width;
  int src_offset = 0;  // from an aligned address
  int dst_offset = 0;
  bool is_one_row = false;  // which has only the first pixels of the tile
  // Further pixels in each row, beside its `width`. They are not judged.
  int before = 0;
  int after = 0;
};

class PathTiles {
 public:
  // It refers to the job.
  PathTiles(const Job& job, Path path, const Settings& settings);

  [[nodiscard]] bool is_exhaustive() const { return sample_size_ == 0; }
  [[nodiscard]] std::size_t count() const;
  [[nodiscard]] Tile tile(std::size_t index) const;
  // The arrangements that a tile goes through, and the call for one of them. The tile's pixels are
  // in it in their order.
  [[nodiscard]] std::vector<Rows> arrangements(std::size_t index) const;
  [[nodiscard]] OwnedCall arranged(const Tile& tile, const Rows& rows) const;

 private:
  // The pixels that make up the tuples of the colours, or of alpha, as rows in the job's formats.
  // A tile pairs two of them, and each pair is met in a round for each pixel of the third. That is
  // the source if it is solid, and the masks then take its place. Otherwise it is the masks.
  struct Lists {
    Image sources;
    Image destinations;
    Image held;
    std::size_t pairs;
    std::size_t rounds;
    std::size_t tiles;  // of a round, at one opacity
  };
  [[nodiscard]] Lists lists_for(unsigned used) const;
  void fill_tails(const Lists& lists, std::size_t number, Tile& tile) const;
  void fill_runs(const Lists& lists, std::size_t number, Tile& tile) const;
  void add_held(const Lists& lists, std::size_t round, Tile& tile) const;
  void move_towards_ties(Tile& tile, Random& random) const;

  const Job& job_;
  Path path_;
  Path pairing_;  // how the two lists of a tile are laid out
  const Settings& settings_;
  std::vector<Lists> lists_;     // for the colours, and then for any alpha
  std::size_t sample_size_ = 0;  // in tiles
};

}  // namespace pixoracle
