#include <mutex>
#include <stdexcept>
#include <string>

#include <pixoracle/scaler.h>

#include "optimized/scale/prepared.h"
#include "optimized/scale/request.h"
#include "optimized/views.h"

namespace pixoracle {

// A thread borrows a prepared scale, with its weights and its working rows. So there are as many as
// have ever run at once.
struct Scaler::State {
  ConstImageView dst;
  ConstImageView src;
  Scale how;
  std::mutex lock{};
  std::vector<std::unique_ptr<optimized::PreparedScale>> idle{};

  std::unique_ptr<optimized::PreparedScale> borrow() {
    if (const std::scoped_lock held(lock); !idle.empty()) {
      std::unique_ptr<optimized::PreparedScale> last = std::move(idle.back());
      idle.pop_back();
      return last;
    }
    auto made = std::make_unique<optimized::PreparedScale>(optimized::supported_targets().front(),
                                                           dst, src, how);
    made->weigh_all_strips();
    return made;
  }

  void give_back(std::unique_ptr<optimized::PreparedScale> prepared) {
    const std::scoped_lock held(lock);
    idle.push_back(std::move(prepared));
  }
};

namespace {

void require_like(const ConstImageView& view, const ConstImageView& wanted, const char* role) {
  if (view.width == wanted.width && view.height == wanted.height && view.format == wanted.format)
    return;
  const auto text = [](const ConstImageView& image) {
    return std::to_string(image.width) + "x" + std::to_string(image.height) + " " +
           std::string(layout_of(image.format).name);
  };
  throw std::invalid_argument(std::string("the ") + role + " is " + text(view) +
                              ", but the scaler was made for " + text(wanted));
}

}  // namespace

Scaler::Scaler(const ConstImageView& dst, const ConstImageView& src, const Scale& how)
    : state_(new State{dst, src, how}) {
  optimized::check_scale(dst, src, how);
  state_->dst.data = state_->src.data = nullptr;
  state_->give_back(state_->borrow());
}

void Scaler::run(const ImageView& dst, const ConstImageView& src) const {
  run(dst, src, 0, dst.height);
}

void Scaler::run(const ImageView& dst, const ConstImageView& src, int first_row,
                 int end_row) const {
  if (!state_) throw std::invalid_argument("the scaler has been moved from");
  optimized::check_views(dst, src);
  require_like(dst, state_->dst, "destination");
  require_like(src, state_->src, "source");
  if (first_row < 0 || first_row > end_row || end_row > dst.height) {
    throw std::invalid_argument("rows " + std::to_string(first_row) + " up to " +
                                std::to_string(end_row) + " are no band of the destination's " +
                                std::to_string(dst.height));
  }
  std::unique_ptr<optimized::PreparedScale> prepared = state_->borrow();
  prepared->run(dst, src, {first_row, end_row});
  state_->give_back(std::move(prepared));
}

}  // namespace pixoracle
