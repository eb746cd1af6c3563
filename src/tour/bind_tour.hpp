// What the bindings of the ordering share.

#pragma once

#include <algorithm>

#include "../bindings.hpp"

namespace achci {

// The number of nodes of a cost matrix.
inline int checked_size(const Array<float>& costs) {
  require(costs.ndim() == 2 && costs.shape(0) == costs.shape(1), "costs must be square");
  require(std::all_of(costs.data(), costs.data() + costs.size(),
                      [](float cost) { return cost >= 0 && cost < 1e9f; }),
          "costs must be finite and not negative");
  return costs.shape(0);
}

void bind_routes(py::module_& module);

}  // namespace achci
