#pragma once

#include <algorithm>

namespace achci {

// How far a path should keep from obstacles. All is in cells, and distances are from the path.
struct Margin {
  double wanted;     // where there is room: the robot's radius and the clearance
  double snug;       // below this, a passage is worth a short detour
  double tight;      // below this, a longer one
  double contact;    // the robot's radius
  double detour;     // the extra way that a tight passage is worth; 0 allows none
  double tolerance;  // what a passage may lose for a straighter line through it

  double slack;  // what a line may cost more for having fewer bends

  // The extra way that it is worth to avoid a passage with this distance at its narrowest.
  double penalty(double distance) const {
    constexpr double kSnugShare = 0.6;
    if (distance >= snug) return 0;
    if (distance >= tight) return detour * kSnugShare * (snug - distance) / (snug - tight);
    if (distance >= contact) return detour * (1 + (tight - distance) / (tight - contact));
    return detour * (3 - distance / contact);
  }
};

}  // namespace achci
