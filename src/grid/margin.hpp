#pragma once

#include <algorithm>

namespace achci {

// How far a path should keep from obstacles. All is in cells, and distances are from the path.
struct Margin {
  double ample;      // where room is cheap
  double roomy;      // below this, a passage is worth a short detour
  double wanted;     // where there is room: the robot's radius and the clearance
  double snug;       // below this, a passage is worth more of a detour
  double tight;      // below this, a long one
  double contact;    // the robot's radius
  double detour;     // the extra way that a tight passage is worth; 0 allows none
  double tolerance;  // what a passage may lose for a straighter line through it

  double slack;  // what a line may cost more for having fewer bends

  // The extra way that it is worth to avoid a passage with this distance at its narrowest.
  double penalty(double distance) const {
    constexpr double kRoomShare = 1.4, kSnugShare = 0.6;
    // How far the distance is from `high` towards `low`.
    auto below = [distance](double high, double low) {
      return distance >= high ? 0 : distance <= low ? 1 : (high - distance) / (high - low);
    };
    if (distance >= roomy) return 0;
    const double for_room =
        roomy > contact ? (roomy - std::max(distance, contact)) / (ample - contact) : 0;
    const double for_fit = distance >= tight ? kSnugShare * below(snug, tight)
                                             : 1 + below(tight, contact) + below(contact, 0);
    return detour * (kRoomShare * for_room + for_fit);
  }
};

}  // namespace achci
