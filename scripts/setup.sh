# shellcheck shell=bash
# Sourced by the other scripts: builds what is out of date under .build/, then puts the package,
# `achci` and the nodes on the search paths. Talks on stderr only.
#
#   ACHCI_ROS     jazzy (default) or kilted: the ROS 2 wheels to use when no ROS 2 is sourced.
#                 none: build the library alone.
#   ACHCI_PYTHON  the interpreter that a new environment is made from (default python3).

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

say() { echo "achci: $*" >&2; }

# once NAME FINGERPRINT COMMAND...: run the command unless it has succeeded with this fingerprint.
once() {
  local stamp="$home/$1.stamp" log="$home/$1.log" fingerprint=$2
  shift 2
  [[ -f $stamp && $(<"$stamp") == "$fingerprint" ]] && return
  say "$(echo "$1" | tr _ ' ') (log: $log)"
  if ! "$@" >"$log" 2>&1 </dev/null; then
    tail -n 40 "$log" >&2
    return 1
  fi
  echo "$fingerprint" >"$stamp"
}

# fingerprint PATH...: changes when these files change, or the checkout moves.
fingerprint() {
  (cd "$root" && pwd && find "$@" -type f ! -name '*.pyc' -exec cksum {} + | sort) | cksum
}

install_dependencies() {
  "${ACHCI_PYTHON:-python3}" -m venv --clear "$home/venv" &&
    "$home/venv/bin/python" -m pip install -r "$root/scripts/requirements/library.txt" "$@"
}

install_ros_wheels() {
  install_dependencies -r "$root/scripts/requirements/$flavour.txt" || return
  # The wheels' CMake files name the include folders of the machine that built them.
  local includes
  includes=$("$home/venv/bin/python" -c \
    'import numpy, sysconfig; print(sysconfig.get_path("include"), numpy.get_include(), sep=";")') &&
    sed -i -E "s|(INTERFACE_INCLUDE_DIRECTORIES \")/opt/python[^\"]*|\1$includes|" \
      "$home"/venv/share/*/cmake/*generator_pyExport.cmake
}

install_editor_dependencies() {
  "$home/venv/bin/python" -m pip install -r "$root/scripts/requirements/editor.txt"
}

# with_editor STAMP: the stamp is that of the environment, which starts empty each time.
with_editor() {
  once editor "$(fingerprint scripts/requirements/editor.txt)$(<"$home/$1.stamp")" \
    install_editor_dependencies || say "going on without the editor"
}

build_with_colcon() {
  local pybind11
  pybind11=$(python3 -m pybind11 --cmakedir 2>/dev/null) || true
  # Start without links to files that are gone. The install prefix has to contain the venv, or CMake
  # refuses NumPy's headers for being inside the source tree.
  rm -rf "${home:?}"/{bin,lib,local,share}
  colcon --log-base "$home/log" build --paths "$root" --symlink-install --merge-install \
    --build-base "$home/build" --install-base "$home" --cmake-args -DBUILD_TESTING=OFF \
    "-DPython3_EXECUTABLE=$(command -v python3)" ${pybind11:+"-Dpybind11_DIR=$pybind11"}
}

build_with_pip() { "$home/venv/bin/python" -m pip install --no-deps --force-reinstall "$root"; }

enter() {
  flavour=$1 home="$root/.build/$1"
  mkdir -p "$home"
  exec 9>"$home/lock" && flock 9
}

set_up_ros() {
  if [[ -z ${ACHCI_ROS:-} && -n ${ROS_DISTRO:-} && -n ${AMENT_PREFIX_PATH:-} ]]; then
    enter "sourced-$ROS_DISTRO"
  else
    enter "${ACHCI_ROS:-jazzy}"
    [[ $flavour == none ]] && return 1
    [[ -f $root/scripts/requirements/$flavour.txt ]] ||
      { say "ACHCI_ROS must be jazzy, kilted or none, not '$flavour'"; exit 2; }
    [[ -f $home/unavailable ]] && return 1
    if ! once wheels "$(fingerprint scripts/requirements/{library,"$flavour"}.txt)" install_ros_wheels; then
      # Where no wheel fits this machine, asking again on every run would only waste time.
      grep -q 'No matching distribution found for ros-' "$home/wheels.log" && touch "$home/unavailable"
      return 1
    fi
    with_editor wheels
    export PATH="$home/venv/bin:$PATH" AMENT_PREFIX_PATH="$home/venv" CMAKE_PREFIX_PATH="$home/venv"
    export ACHCI_ROS=$flavour
    # Left by another environment's Python, this would stop ours from finding its libraries.
    unset _ROS_WHEELS_BOOTSTRAP_COMPLETE
  fi
  # Python files are linked, so only their names matter.
  local names
  names=$(cd "$root" && find achci_planner config launch -type f ! -name '*.pyc' | sort | cksum)
  once colcon "$names $(fingerprint CMakeLists.txt package.xml action msg srv src)$(cat "$home/wheels.stamp" 2>/dev/null)" \
    build_with_colcon || exit 1
  local packages=("$home"/lib/python3*/site-packages "$home"/local/lib/python3*/dist-packages)
  for folder in "${packages[@]}"; do
    [[ -d $folder ]] && export PYTHONPATH="$folder${PYTHONPATH:+:$PYTHONPATH}"
  done
  export PATH="$home/bin:$home/lib/achci_planner:$PATH"
  export AMENT_PREFIX_PATH="$home:$AMENT_PREFIX_PATH"
  export LD_LIBRARY_PATH="$home/lib${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"
}

if ! set_up_ros; then
  [[ $flavour == none ]] ||
    say "no ROS 2 is sourced and its wheels cannot be installed here (remove $home to try again)"
  say "going on without the node"
  enter none
  once dependencies "$(fingerprint scripts/requirements/library.txt)" install_dependencies || exit 1
  with_editor dependencies
  once pip "$(fingerprint setup.py pyproject.toml package.xml achci_planner config src scripts/requirements/library.txt)" \
    build_with_pip || exit 1
  export PATH="$home/venv/bin:$PATH" ACHCI_ROS=none
fi
exec 9>&-
