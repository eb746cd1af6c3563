zones:
  - name: aisle 1    # optional; shown in RViz markers
    polygon: [[3, 2.5], [16.5, 2.5], [16.5, 4], [3, 4]]
    one_way_degrees: 180    # or one_way, in radians
    cost_factor: 2
  - polygon: [[0, 7], [1.5, 7], [1.5, 9]]
    keep_out: true
