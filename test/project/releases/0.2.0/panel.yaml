waypoints:
  waypoint0:
    pose: [1.4, 1.1, 0.0]
    orientation: [1.0, 0.0, 0.0, 0.0]
  waypoint1:
    pose: [6.1, 3.3, 0.0]
    orientation: [0.9985725453612383, 0.0, 0.0, 0.053412279962361496]
  waypoint2:
    pose: [1.4, 1.1, 0.0]
    orientation: [1.0, 0.0, 0.0, 0.0]
  waypoint3:
    pose: [7.6, 5.8, 0.0]
    orientation: [0.9993540609007403, 0.0, 0.0, 0.03593690249867849]
  waypoint4:
    pose: [12.6, 8.3, 0.0]
    orientation: [0.9969361189903018, 0.0, 0.0, 0.07822003996774066]
  waypoint5:
    pose: [18.4, 2.6, 0.0]
    orientation: [0.7981791099393956, 0.0, 0.0, -0.6024202092031394]
  waypoint6:
    pose: [1.4, 1.1, 0.0]
    orientation: [1.0, 0.0, 0.0, 0.0]
