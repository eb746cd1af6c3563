version: 1
frame_id: map
max_trip_cost: 70
charge: 65
capacity: 3
objective: distance
chargers: [[18.4, 12], {x: 1.4, y: 13.3, yaw: 1.57}]
waypoints:
  - {name: dock, x: 1.4, y: 1.1, yaw: 0}
  - {name: bolts, x: 6.1, y: 3.3, load: 2, task: pick}
  - {name: paint, x: 12.6, y: 8.3, wait: 20, load: 2}
  - {name: north, x: 14.6, y: 10.8, group: lamps}
  - {name: south, x: 7.6, y: 5.8, group: lamps}
  - [18.4, 2.6]
precedences:
  - [bolts, paint, 5]
