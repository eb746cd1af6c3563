// What the bindings of the kernels share. Arguments are checked in the bindings, so that no call
// can crash a kernel.

#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <stdexcept>

namespace py = pybind11;

namespace achci {

template <class T>
using Array = py::array_t<T, py::array::c_style | py::array::forcecast>;

inline void require(bool condition, const char* message) {
  if (!condition) throw std::invalid_argument(message);
}

template <class Work>
auto without_gil(Work work) {
  py::gil_scoped_release release;
  return work();
}

void bind_cover(py::module_& module);
void bind_grid(py::module_& module);
void bind_tour(py::module_& module);

}  // namespace achci
