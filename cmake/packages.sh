# The packages behind each job, their installation, and the count of cores. Sourced by ./run and .ci/run.

app_packages=(g++ make cmake ninja-build ccache libboost-dev libfmt-dev libxsimd-dev zlib1g-dev libpng-dev
  libtiff-dev libhdf5-dev libopenmpi-dev openmpi-bin libcli11-dev libtomlplusplus-dev nlohmann-json3-dev gnuplot-nox)
python_packages=(pybind11-dev python3-dev python3-numpy python3-matplotlib python3-mpi4py)
test_packages=(doctest-dev librapidcheck-dev python3-vtk9 python3-h5py python3-pil python3-tifffile git python3-pytest
  python3-hypothesis "${python_packages[@]}")
bench_packages=(libbenchmark-dev)
validation_packages=(python3-matplotlib python3-numpy)
cross_packages=(g++-aarch64-linux-gnu qemu-user)
lint_packages=(clang libomp-dev clang-format clang-tidy mypy)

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

# The cores that this process may run on, which a batch system or `taskset` can make fewer than the machine's.
usable_cores() { env -u OMP_NUM_THREADS -u OMP_THREAD_LIMIT nproc 2>/dev/null || getconf _NPROCESSORS_ONLN; }

# install_from_conda_forge FOLDER PACKAGE... Delete the folder to get newer versions.
install_from_conda_forge() {
  local folder=$1
  shift
  [[ $(cat "$folder/requested" 2>/dev/null) != "$*" ]] || return 0
  if ! command -v micromamba >/dev/null; then
    echo "error: micromamba is needed to install $*; install it, and put it on the PATH" >&2
    return 1
  fi
  echo "Installing from conda-forge into $folder: $*" >&2
  rm -rf "$folder"
  micromamba create --quiet --yes --prefix "$folder" --channel conda-forge "$@" >&2
  echo "$*" >"$folder/requested"
}
