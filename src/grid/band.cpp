#include "band.hpp"

#include "lines.hpp"

namespace achci {
namespace {

// Beads go this much farther than is wanted, so that a few chords can replace a whole arc.
constexpr double kOvershoot = 1.03;
// Away from a stop that has less than the margin, the distance grows at this rate.
constexpr double kRamp = 0.6;
constexpr double kTiny = 1e-7;

// A point of the line, which may slide across it.
struct Bead {
  Point base, across;
  double offset = 0;
  double aim = 0, distance = 0;  // from obstacles: what it slides for, and what it has
  double need = 0;               // what a straighter line has to keep here
  double dip = kInfinity;        // the distance of the line from the bead before, if that dips
  bool hemmed_in = false;        // it fell short of its aim

  Point at() const { return base + across * offset; }
};

// For each point, the last one up to which the line runs straight on from it.
std::vector<size_t> next_bends(const Polyline& line) {
  std::vector<size_t> next(line.size(), line.size() - 1);
  Point out = {0, 0};
  for (size_t i = line.size() - 1; i > 0; --i) {
    const Point in = line[i] - line[i - 1];
    const double turn = cross(in, out);
    const bool straight = turn * turn <= 1e-20 * squared(in) * squared(out) && dot(in, out) >= 0;
    next[i - 1] = straight ? next[i] : i;
    if (squared(in) > 0) out = in;
  }
  return next;
}

class Stretcher {
 public:
  Stretcher(const Terrain& terrain, const Obstacles& obstacles, const Margin& margin, Point from,
            Point to)
      : terrain_(terrain),
        obstacles_(obstacles),
        margin_(margin),
        aim_(margin.wanted * kOvershoot),
        ends_{from, to},
        end_distances_{obstacles.nearest(from, aim_).distance,
                       obstacles.nearest(to, aim_).distance} {}

  // False if a taut line had its margin already, or could get no more of it.
  bool widen(Polyline& line, bool is_taut) {
    string_beads(line);
    undo_what_breaks_a_rule();
    if (is_taut &&
        std::none_of(beads_.begin(), beads_.end(), [](Bead& b) { return b.offset != 0; })) {
      return false;
    }
    set_needs();
    points_.clear();
    for (const Bead& bead : beads_) points_.push_back(bead.at());
    for (bool backwards : {false, true, false}) tighten(backwards);
    line = bends_of(points_);
    return true;
  }

  bool hemmed_in() const {
    return std::any_of(beads_.begin(), beads_.end(), [](const Bead& b) { return b.hemmed_in; });
  }

  // Each passage counts once, by its narrowest place.
  Band judged(Polyline line) const {
    Band band = {std::move(line), 0, kInfinity};
    double last = 0;
    for (const Bead& bead : beads_) {
      const double distance = std::min(bead.dip, bead.hemmed_in ? bead.distance : kInfinity);
      const double here = margin_.penalty(distance);
      band.penalty += std::max(here - last, 0.0);
      band.narrowest = std::min(band.narrowest, distance);
      last = here;
    }
    return band;
  }

 private:
  // Densely where obstacles are near. At a bend, they fan out from one point.
  void string_beads(const Polyline& line) {
    beads_ = {{line.front(), {0, 0}}};
    Point before = {0, 0};
    for (size_t i = 1; i < line.size(); ++i) {
      const double size = length(line[i] - line[i - 1]);
      if (size == 0) continue;
      const Point along = (line[i] - line[i - 1]) * (1 / size), across = {-along.y, along.x};
      if (squared(before) > 0) fan_out(line[i - 1], before, across);
      for (double done = 0; done < size;) {
        const double distance = add_bead(line[i - 1] + along * done, across);
        const double fine = std::min(aim_ / 4, std::max({distance / 4, margin_.contact / 4, 0.1}));
        done += std::max({distance - aim_, fine, 0.01});
      }
      if (i + 1 < line.size()) add_bead(line[i], across);
      before = across;
    }
    beads_.push_back({line.back(), {0, 0}});
    beads_.front().distance = beads_.front().aim = end_distances_[0];
    beads_.back().distance = beads_.back().aim = end_distances_[1];
  }

  void fan_out(Point base, Point first, Point last) {
    if (dot(first, last) > 0.96 || length(first + last) < 0.1) return;
    const Point middle = (first + last) * (1 / length(first + last));
    fan_out(base, first, middle);
    add_bead(base, middle);
    fan_out(base, middle, last);
  }

  // Returns the distance of `base` from obstacles.
  double add_bead(Point base, Point across) {
    const auto nearest = obstacles_.nearest(base, aim_ + std::max(aim_, 1.0));
    Bead bead = {base, across};
    bead.distance = nearest.distance;
    bead.aim = std::min(aim_, allowed_near_stops(base));
    if (bead.distance < bead.aim - kTiny) {
      if (dot(across, base - nearest.point) < 0) bead.across = across * -1;
      slide(bead, nearest.point);
    }
    beads_.push_back(bead);
    return nearest.distance;
  }

  double allowed_near_stops(Point point) const {
    return std::min(end_distances_[0] + kRamp * length(point - ends_[0]),
                    end_distances_[1] + kRamp * length(point - ends_[1]));
  }

  // Away from the obstacle `behind`, until the aim is met or another obstacle is as near.
  void slide(Bead& bead, Point behind) const {
    const double enough = bead.aim - aim_ / 200;
    double too_far = 2 * aim_;
    for (int round = 0; round < 12 && bead.distance < enough; ++round) {
      const double ahead = dot(bead.across, bead.at() - behind);
      const double missing = bead.aim * bead.aim - bead.distance * bead.distance;
      const double step =
          std::min(std::sqrt(ahead * ahead + missing) - ahead, std::max(bead.distance, 0.5));
      const double offset = std::min(bead.offset + step, too_far);
      if (offset < bead.offset + margin_.tolerance / 8) break;
      const Point point = bead.base + bead.across * offset;
      if (!terrain_.on_passable_cell(point)) {
        too_far = (bead.offset + offset) / 2;
        continue;
      }
      const auto nearest = obstacles_.nearest(point, 2 * aim_);
      const double fresh = length(point - behind) - nearest.distance;
      const bool faces_it = fresh > kTiny && dot(bead.across, nearest.point - point) > 0;
      if (faces_it && nearest.distance < enough) {
        // The middle is where both are equally far.
        const Point between = nearest.point - behind, middle = behind + between * 0.5;
        too_far =
            std::min(dot(middle - bead.base, between) / dot(bead.across, between), offset - kTiny);
      } else {
        bead.offset = offset, bead.distance = nearest.distance, behind = nearest.point;
      }
    }
    bead.hemmed_in = bead.distance < enough;
  }

  // Beads go back, by halves, where the line between them is blocked, is against a one-way, or has
  // come nearer to an obstacle than it was.
  void undo_what_breaks_a_rule() {
    for (size_t i = 1; i < beads_.size();) {
      Bead &a = beads_[i - 1], &b = beads_[i];
      const double tight = margin_.tight, ends = std::min(a.distance, b.distance);
      const double far = std::max(tight, std::min(margin_.roomy, ends / kOvershoot));
      const bool may_dip = ends - length(b.at() - a.at()) / 2 < far;
      const double distance = may_dip ? obstacles_.distance({a.at(), b.at()}, far) : far;
      b.dip = distance < std::min(ends, far) - margin_.tolerance ? distance : kInfinity;
      const bool worse =
          distance < tight && distance < obstacles_.distance({a.base, b.base}, tight) - kTiny;
      const bool unmoved = a.offset == 0 && b.offset == 0;
      if (unmoved || (!worse && line_is_clear(terrain_, a.at(), b.at()))) {
        ++i;
        continue;
      }
      Bead& farther = a.offset > b.offset ? a : b;
      farther.offset = farther.offset > aim_ / 16 ? farther.offset / 2 : 0;
      farther.distance = obstacles_.nearest(farther.at(), aim_).distance;
      farther.hemmed_in = true;
      if (&farther == &a && i > 1) --i;
    }
  }

  // In a passage, a bead needs only what the narrowest place near by has. The line then need not
  // follow each dent in the walls.
  void set_needs() {
    for (Bead& bead : beads_) {
      const double at_stop = std::min(end_distances_[0], end_distances_[1]);
      const double eased = std::max(bead.aim - (aim_ - margin_.wanted), at_stop);
      bead.need = std::min({margin_.wanted, eased, bead.distance}) - kTiny;
    }
    for (size_t i = 0; i < beads_.size(); ++i) {
      if (!beads_[i].hemmed_in) continue;
      const double narrow = beads_[i].distance;
      const double spare = std::clamp(narrow - margin_.tight, kTiny, margin_.tolerance);
      auto ease = [&](size_t other) {
        if (squared(beads_[other].base - beads_[i].base) > narrow * narrow) return false;
        beads_[other].need = std::min(beads_[other].need, narrow - spare);
        return true;
      };
      for (size_t k = i; k < beads_.size() && ease(k);) ++k;
      for (size_t k = i; k > 0 && ease(k - 1);) --k;
    }
  }

  // Straightens stretches. Their points move onto the new line, and keep their needs.
  void tighten(bool backwards) {
    const std::vector<double> cost_to = costs_along(terrain_, points_);
    const std::vector<size_t> next_bend = next_bends(points_);
    auto can_cut = [&](size_t i, size_t j) {
      if (j <= next_bend[i]) return true;
      const Segment chord = {points_[i], points_[j]};
      return meets_needs(chord, i, j) && is_shortcut(terrain_, chord, cost_to[j] - cost_to[i]);
    };
    const std::vector<size_t> kept = shortcuts(points_.size(), backwards, can_cut);
    for (size_t k = 1; k < kept.size(); ++k) {
      const Segment chord = {points_[kept[k - 1]], points_[kept[k]]};
      double share = 0;
      for (size_t i = kept[k - 1] + 1; i < kept[k]; ++i) {
        share = std::max(share, chord.share_nearest(points_[i]));
        points_[i] = chord.at(share);
      }
    }
  }

  // For the part of `chord` that lies beside the points from `first` to `last`.
  bool meets_needs(Segment chord, size_t first, size_t last) const {
    double least = kInfinity, most = 0;
    for (size_t i = first; i <= last; ++i) {
      least = std::min(least, beads_[i].need), most = std::max(most, beads_[i].need);
    }
    const double distance = obstacles_.distance(
        {chord.nearest(points_[first]), chord.nearest(points_[last])}, most, least);
    if (distance >= most) return true;
    if (distance < least) return false;
    const size_t middle = (first + last) / 2;
    return middle == first ||
           (meets_needs(chord, first, middle) && meets_needs(chord, middle, last));
  }

  const Terrain& terrain_;
  const Obstacles& obstacles_;
  const Margin& margin_;
  double aim_;
  Point ends_[2];
  double end_distances_[2];
  std::vector<Bead> beads_;
  Polyline points_;  // of the beads, as the line is tightened
};

}  // namespace

Band with_margin(const Terrain& terrain, const Obstacles& obstacles, const Margin& margin,
                 Polyline line, bool is_taut) {
  Stretcher stretcher(terrain, obstacles, margin, line.front(), line.back());
  // A taut line crosses a passage at a slant. From the first result, the beads slide squarely.
  if (stretcher.widen(line, is_taut) && (stretcher.hemmed_in() || !is_taut))
    stretcher.widen(line, is_taut);
  return stretcher.judged(std::move(line));
}

}  // namespace achci
