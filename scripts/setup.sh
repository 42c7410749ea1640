# shellcheck shell=bash
# Installs packages and builds. Sourced by the other scripts; prints to stderr alone, so that
# `scripts/run check --json` stays JSON.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build_dir=${PIXORACLE_BUILD_DIR:-$root/build}
launcher=()  # words to put before ctest

# shellcheck disable=SC2034  # read by the scripts that source this one
{
  build_packages=(
    g++ cmake ninja-build libhwy-dev libboost-dev libfmt-dev libtbb-dev libpng-dev
    libfreetype-dev fonts-dejavu-core nlohmann-json3-dev libcli11-dev librapidcheck-dev zlib1g-dev
  )
  test_packages=(
    libgtest-dev libgmock-dev python3-pytest python3-pil adwaita-icon-theme
    python3-opencv libopencv-imgproc-dev libgdk-pixbuf-2.0-dev libpixman-1-dev libyuv-dev
    libsdl2-dev g++-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user chromium chromium-driver
    python3-selenium parallel python3-markdown-it python3-pytest-xdist nasm qtbase5-dev
    libswscale-dev libzimg-dev
  )
  # For the slow tests of other CPUs.
  cross_packages=(
    clang-19 lld-19 gcc-riscv64-linux-gnu libc6-dev-riscv64-cross gcc-arm-linux-gnueabihf
    libc6-dev-armhf-cross gcc-s390x-linux-gnu libc6-dev-s390x-cross wasi-libc
    libclang-rt-19-dev-wasm32
  )
  # For the slow tests of `identify`.
  resizer_packages=(imagemagick libvips-tools ffmpeg python3-cairo)
  packaging_packages=(libgtest-dev libgmock-dev git dpkg-dev file pkgconf man-db)
  sanitizer_packages=(clang libclang-rt-dev)
  lint_packages=(git clang-format clang-tidy shellcheck flake8 mypy python3-typeshed)
}

install_packages() {
  if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian or Ubuntu. If the build fails, install the equivalents of: $*" >&2
    return
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    if [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) != installed* ]]; then
      missing+=("$package")
    fi
  done
  ((${#missing[@]} > 0)) || return 0
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "Packages are missing. As root, run: apt-get install ${missing[*]}" >&2
      exit 2
    fi
    as_root=(sudo)
  fi
  echo "Installing ${missing[*]}" >&2
  # One unreachable source should not stop an install that the others can serve.
  "${as_root[@]}" apt-get update -qq >&2 </dev/null || true
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2 </dev/null || exit 2
}

# install_slow_packages [PACKAGE...]: what the slow tests need, and these.
install_slow_packages() {
  command -v node >/dev/null || set -- "$@" nodejs
  install_packages "$@" "${cross_packages[@]}" "${resizer_packages[@]}"
}

# timed COMMAND...
timed() (
  TIMEFORMAT="== ${*:1:4} took %0R s, and %0U + %0S s of CPU"
  time "$@"
)

# with_huge_pages COMMAND...: Clang's tools take about a tenth less time so.
with_huge_pages() { GLIBC_TUNABLES=glibc.malloc.hugetlb=1 "$@"; }

# configure [CMAKE_OPTION...]
configure() {
  # A library that was installed since the last run gets its adapter.
  if (($# > 0)) || [[ ! -f $build_dir/build.ninja || /var/lib/dpkg/status -nt $build_dir/build.ninja ]]; then
    cmake -S "$root" -B "$build_dir" -G Ninja --log-level=WARNING "$@" >&2 || exit 2
  fi
}

# build TARGET [CMAKE_OPTION...]
build() {
  configure "${@:2}"
  cmake --build "$build_dir" --target "$1" --parallel "$(getconf _NPROCESSORS_ONLN)" >&2 || exit 2
}

# run_tests CTEST_OPTION... Ends with a line for each test that was skipped or failed, and the counts.
run_tests() {
  local status=0
  [[ -n ${PIXORACLE_KEEP_RESULTS:-} ]] || rm -rf "$build_dir/test-results"
  "${launcher[@]}" ctest --test-dir "$build_dir" --output-on-failure --no-tests=error \
    --parallel 2 "$@" || status=$?
  /usr/bin/python3 "$root/tests/count_results.py" "$build_dir/test-results"
  return "$status"
}
