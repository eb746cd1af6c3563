#include <algorithm>
#include <tuple>

#include "../bindings.hpp"
#include "labels.hpp"
#include "search.hpp"

namespace achci {
namespace {

using Nodes = std::vector<int>;

// Keeps the costs alive for as long as the problem points to them.
struct Routes {
  Array<float> costs;
  Problem problem;
};

using Shipments = std::vector<std::tuple<int, int, double>>;

void add_shipments(Problem& problem, const Shipments& shipments) {
  problem.shipments_at.resize(problem.clusters.size());
  problem.cargo_change.resize(problem.clusters.size());
  for (auto [pickup, drop_off, load] : shipments) {
    require(std::min(pickup, drop_off) >= 0 && std::max(pickup, drop_off) < problem.size &&
                0 <= load && load <= Problem::kCapacity,
            "a shipment must join two nodes, with a load from 0 to 1");
    const int from = problem.cluster_of[pickup], to = problem.cluster_of[drop_off];
    require((from >= 0 || pickup == 0) && (to >= 0 || (problem.open && drop_off == problem.goal())),
            "a shipment must join clusters, or the route's ends");
    problem.shipments.push_back({pickup, drop_off, load});
    if (from >= 0 && to >= 0) problem.precedences.emplace_back(pickup, drop_off);
    (from >= 0 ? problem.cargo_change[from] : problem.first_cargo) += load;
    if (to >= 0) problem.cargo_change[to] -= load;
    for (int cluster : {from, to}) {
      if (cluster >= 0) problem.shipments_at[cluster].push_back(problem.shipments.back());
    }
  }
}

Routes make_routes(const Array<float>& costs, bool open, bool symmetric,
                   std::vector<std::pair<int, int>> rules, std::vector<Nodes> clusters,
                   Nodes stations, std::vector<double> loads, std::vector<double> finish,
                   double range, const Shipments& shipments) {
  require(costs.ndim() == 2 && costs.shape(0) == costs.shape(1), "costs must be square");
  require(std::all_of(costs.data(), costs.data() + costs.size(),
                      [](float cost) { return cost >= 0 && cost < 1e9f; }),
          "costs must be finite and not negative");
  const int size = costs.shape(0), stops_end = size - open;
  require(stops_end > 0, "there must be a start");
  require(loads.size() == static_cast<size_t>(size) && finish.size() == loads.size(),
          "loads and finish must match costs");
  require(range >= 0, "the range must not be negative");
  Nodes cluster_of(size, -1);
  for (size_t cluster = 0; cluster < clusters.size(); ++cluster) {
    require(!clusters[cluster].empty(), "a cluster needs a node");
    for (int node : clusters[cluster]) {
      require(node > 0 && node < stops_end && cluster_of[node] < 0, "clusters must not overlap");
      cluster_of[node] = cluster;
    }
  }
  for (int node = 0; node < size; ++node) {
    require(0 <= loads[node] && loads[node] <= Problem::kCapacity && finish[node] >= 0,
            "loads must be from 0 to 1, and finish not negative");
  }
  for (int node : stations) {
    require(node >= 0 && node < stops_end && cluster_of[node] < 0 && loads[node] == 0,
            "a station must be a node without a cluster or a load");
  }
  for (auto [before, after] : rules) {
    require(std::min(before, after) > 0 && std::max(before, after) < stops_end &&
                std::min(cluster_of[before], cluster_of[after]) >= 0,
            "a precedence must join two clusters");
  }
  const bool loaded = *std::max_element(loads.begin(), loads.end()) > 0;
  Problem problem{costs.data(), size,     open,  symmetric, rules, clusters,
                  cluster_of,   stations, loads, finish,    range, loaded};
  add_shipments(problem, shipments);
  return {costs, problem};
}

// The clusters along a route, which must visit each once and keep the precedences.
Nodes checked_clusters(const Problem& problem, const Nodes& route) {
  require(route.size() > 1 && route[0] == 0 && route.back() == problem.goal(),
          "the route must run from 0 to the end");
  const auto& stations = problem.stations;
  Nodes clusters, places(problem.clusters.size(), -1);
  for (size_t i = 1; i + 1 < route.size(); ++i) {
    if (std::count(stations.begin(), stations.end(), route[i])) continue;
    require(route[i] >= 0 && route[i] < problem.size, "the route holds an unknown node");
    const int cluster = problem.cluster_of[route[i]];
    require(cluster >= 0 && places[cluster] < 0, "the route holds a node that it should not");
    places[cluster] = i;
    clusters.push_back(cluster);
  }
  require(clusters.size() == places.size(), "the route misses a cluster");
  for (auto [before, after] : problem.precedences) {
    require(places[problem.cluster_of[before]] < places[problem.cluster_of[after]],
            "the route breaks a precedence");
  }
  return clusters;
}

Nodes cut(const Routes& self, const Nodes& route, const Deadline& deadline) {
  const Nodes clusters = checked_clusters(self.problem, route);
  return without_gil([&] { return Labels(self.problem).cut(clusters, deadline); });
}

Nodes optimum(const Routes& self, double work, const Deadline& deadline) {
  require(self.problem.clusters.size() <= Labels::kMostClusters, "there are too many clusters");
  return without_gil([&] { return Labels(self.problem).optimum(work, deadline); });
}

Improved chains(const Routes& self, const Nodes& route, bool twins, double work, uint64_t seed,
                const Deadline& deadline) {
  const Problem& problem = self.problem;
  const int stops = checked_clusters(problem, route).size();
  require(problem.stations.empty() && stops == problem.size - 1 - problem.open,
          "the route must hold every node once");
  return without_gil([&] { return lin_kernighan(problem, route, twins, {work, seed, deadline}); });
}

Improved reinsert(const Routes& self, const Nodes& route, double heat, double work, uint64_t seed,
                  const Deadline& deadline) {
  const Problem& problem = self.problem;
  checked_clusters(problem, route);
  return without_gil([&] { return ruin_recreate(problem, route, heat, {work, seed, deadline}); });
}

}  // namespace

void bind_tour(py::module_& module) {
  using namespace py::literals;
  py::class_<Routes>(module, "Routes")
      .def(py::init(&make_routes), "costs"_a, "open"_a, "symmetric"_a, "precedences"_a,
           "clusters"_a, "stations"_a, "loads"_a, "finish"_a, "range"_a, "shipments"_a)
      .def("cut", &cut)
      .def("optimum", &optimum)
      .def("lin_kernighan", &chains)
      .def("ruin_recreate", &reinsert);
}

}  // namespace achci
