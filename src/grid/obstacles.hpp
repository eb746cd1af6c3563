#pragma once

#include <cstdint>
#include <vector>

#include "geometry.hpp"

namespace achci {

// True distances to what a robot must not touch: the squares of wall cells, and the edges of
// keep-out polygons. Each kind lies under a hierarchy of bounding boxes, so that a query looks
// only at what is near, and no distance field of the whole map is needed.
class Obstacles {
 public:
  struct Nearest {
    double distance;
    Point point;  // of the obstacle; not set if `distance` is the limit
  };
  struct Box {
    double left, bottom, right, top;
    bool empty() const { return left > right; }
  };

  Obstacles(int width, int height, const bool* walls, std::vector<Segment> edges);

  // Each looks no farther than `limit`, which is the distance if there is nothing nearer.
  Nearest nearest(Point point, double limit) const;
  double distance_to_edges(Segment segment, double limit) const;
  // Anything nearer than `enough` ends the search, and counts as 0.
  double distance(Segment segment, double limit, double enough = 0) const;

 private:
  // Boxes round blocks of cells. The blocks of level 0 are tiles of 8 x 8 cells, and each level
  // has blocks twice as wide as the last.
  struct Level {
    int columns, rows;
    std::vector<Box> boxes;
  };

  template <class Query>
  void search_walls(Query& query) const;
  template <class Query>
  void search_blocks(Query& query, int level, int left, int bottom, int right, int top) const;
  template <class Query>
  void search_tile(Query& query, int column, int row) const;
  template <class Query>
  void search_edges(Query& query, size_t node) const;

  std::vector<uint64_t> tiles_;  // a byte for each row of a tile, and a bit for each cell
  std::vector<Level> levels_;
  std::vector<Segment> edges_;
  std::vector<Box> edge_boxes_;  // a binary tree from index 1, whose leaves are the edges
};

}  // namespace achci
