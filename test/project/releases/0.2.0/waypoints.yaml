waypoints:
  - {name: dock, x: 1.4, y: 1.1, yaw: 0.0}
  - {name: bolts, x: 6.1, y: 3.3}
  - {name: filters, x: 14.1, y: 3.3}
  - {name: cable, x: 7.6, y: 5.8}
  - {name: paint, x: 12.6, y: 8.3}
  - {name: gloves, x: 5.1, y: 10.8}
  - {name: lamps, x: 14.6, y: 10.8}
  - {name: tape, x: 7.1, y: 13.3}
  - {name: packing, x: 18.4, y: 2.6, yaw: -1.57}
precedences:
  - [paint, packing]
  - [lamps, packing]
