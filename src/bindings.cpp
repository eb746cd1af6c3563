// The module achci_planner._core.

#include "bindings.hpp"

#include "deadline.hpp"

PYBIND11_MODULE(_core, module) {
  using namespace achci;
  using namespace py::literals;
  module.attr("__version__") = ACHCI_VERSION;

  py::class_<Deadline>(module, "Deadline")
      .def(py::init<double>(), "seconds"_a)
      .def_property_readonly("seconds", &Deadline::seconds)
      .def("cancel", &Deadline::cancel)
      .def("cancelled", &Deadline::cancelled)
      .def("passed", &Deadline::passed);

  bind_grid(module);
  bind_tour(module);
}
