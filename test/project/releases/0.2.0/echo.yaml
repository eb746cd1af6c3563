header:
  stamp: {sec: 0, nanosec: 0}
  frame_id: map
pose:
  position: {x: 1.4, y: 1.1, z: 0.0}
  orientation: {x: 0.0, y: 0.0, z: 0.0, w: 1.0}
---
header:
  stamp: {sec: 5, nanosec: 0}
  frame_id: map
pose:
  position: {x: 6.1, y: 3.3, z: 0.0}
  orientation: {x: 0.0, y: 0.0, z: 1.0, w: 0.0}
---
