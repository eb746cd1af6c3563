waypoints:
  waypoint0:
    pose: [1.4, 1.1, 0]
    orientation: [1, 0, 0, 0]
  waypoint1:
    pose: [6.1, 3.3, 0]
    orientation: [0.7071068, 0, 0, 0.7071068]
