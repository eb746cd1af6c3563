patrol:
  ros__parameters:
    xs: [1.4, 6.1, 12.6]
    ys: [1.1, 3.3, 8.3]
