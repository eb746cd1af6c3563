version: 1
frame_id: map
objective: distance
capacity: 3.0
charge: 65.0
max_trip_cost: 70.0
waypoints:
- {x: 1.4, y: 1.1, yaw: 0.0, name: dock, wait: 0.0, load: 0.0}
- {x: 6.1, y: 3.3, yaw: 0.10687541803616603, name: bolts, wait: 0.0, load: 2.0, task: pick}
- {x: 1.4, y: 1.1, yaw: 0.0, name: return, wait: 0.0, load: 0.0}
- {x: 7.6, y: 5.8, yaw: 0.07188928436387548, name: south, wait: 0.0, load: 0.0, group: 1}
- {x: 12.6, y: 8.3, yaw: 0.15660004726435842, name: paint, wait: 20.0, load: 2.0}
- {x: 18.4, y: 2.6, yaw: -1.293059629645147, wait: 0.0, load: 0.0}
- {x: 1.4, y: 1.1, yaw: 0.0, name: return, wait: 0.0, load: 0.0}
precedences:
- [bolts, paint]
- [paint, '5']
chargers:
- {x: 18.4, y: 12.0}
- {x: 1.4, y: 13.3, yaw: 1.57}
