# The Debian packages behind each job, and their installation. Sourced by ./run and .ci/run.

example_packages=(g++ make cmake ninja-build ccache libboost-dev libfmt-dev libxsimd-dev zlib1g-dev libpng-dev
  libhdf5-dev libopenmpi-dev openmpi-bin libcli11-dev libtomlplusplus-dev nlohmann-json3-dev)
test_packages=(doctest-dev librapidcheck-dev python3-vtk9 python3-h5py git)
bench_packages=(libbenchmark-dev)
validation_packages=(python3-matplotlib)
cross_packages=(g++-aarch64-linux-gnu qemu-user)
lint_packages=(clang libomp-dev clang-format clang-tidy)

# Installs those of the named packages that are missing. Without apt, CMake names what it cannot find.
install_packages() {
  command -v apt-get >/dev/null || return 0
  local package missing=() as_root=()
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] || missing+=("$package")
  done
  ((${#missing[@]})) || return 0
  echo "Installing with apt-get: ${missing[*]}" >&2
  ((EUID == 0)) || as_root=(sudo)
  "${as_root[@]}" apt-get update -qq >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
  rm -f "$root"/build*/build.ninja # The next build then looks for the new libraries.
}
