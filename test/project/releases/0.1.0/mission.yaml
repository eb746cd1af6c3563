frame_id: map        # optional; the command takes no other
max_trip_cost: 60    # optional
waypoints:
  - {name: dock, x: 1.4, y: 1.1, yaw: 0}
  - {name: paint, x: 12.6, y: 8.3}
  - [18.4, 2.6]
precedences:         # optional; each is a chain of names or indices
  - [paint, 2]
