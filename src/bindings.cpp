// The module achci_planner._core.

#include "bindings.hpp"

#include "deadline.hpp"

PYBIND11_MODULE(_core, module) {
  using namespace achci;
  using namespace py::literals;
  module.attr("__version__") = ACHCI_VERSION;

  py::class_<Deadline>(module, "Deadline",
                       "A time limit that starts when it is made. Pass it as `time_limit`, and "
                       "another thread can end the plan with `cancel()`.")
      .def(py::init<double>(), "seconds"_a, "Start the clock. `math.inf` is no limit.")
      .def_property_readonly("seconds", &Deadline::seconds, "The limit that it was made with.")
      .def("cancel", &Deadline::cancel, "Make the plan fail with CANCELLED.")
      .def("cancelled", &Deadline::cancelled, "Whether `cancel` has been called.")
      .def("passed", &Deadline::passed, "Whether the time is up, or it has been cancelled.");

  bind_cover(module);
  bind_grid(module);
  bind_tour(module);
}
