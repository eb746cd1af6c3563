# One-way aisles, eastbound and westbound by turns, a slow corner and a keep-out.
zones:
  - name: aisle 0
    polygon: [[3.05, 0.05], [16.55, 0.05], [16.55, 1.55], [3.05, 1.55]]
    one_way_degrees: 0
  - name: aisle 1
    polygon: [[3.05, 2.55], [16.55, 2.55], [16.55, 4.05], [3.05, 4.05]]
    one_way_degrees: 180
  - name: aisle 2
    polygon: [[3.05, 5.05], [16.55, 5.05], [16.55, 6.55], [3.05, 6.55]]
    one_way_degrees: 0
  - name: aisle 3
    polygon: [[3.05, 7.55], [16.55, 7.55], [16.55, 9.05], [3.05, 9.05]]
    one_way_degrees: 180
  - name: aisle 4
    polygon: [[3.05, 10.05], [16.55, 10.05], [16.55, 11.55], [3.05, 11.55]]
    one_way_degrees: 0
  - name: aisle 5
    polygon: [[3.05, 12.55], [16.55, 12.55], [16.55, 14.05], [3.05, 14.05]]
    one_way_degrees: 180
  - name: packing
    polygon: [[16.55, 0.05], [19.55, 0.05], [19.55, 4.0], [16.55, 4.0]]
    cost_factor: 3
  - name: lift
    polygon: [[0.05, 7.0], [1.5, 7.0], [1.5, 9.0], [0.05, 9.0]]
    keep_out: true
