/**:
  ros__parameters:
    map_file: "warehouse.yaml"
    map_frame: "map"
    robot_radius: 0.22
    map_kind: "map"
    allow_unknown: false
    snap_distance: 0.25
    cost_weight: 1.0
    search: "auto"
    threads: 0
    keepout: ""
    zones: "zones.yaml"
    keepout_topic: ""
    improve: true
    symmetrization: "auto"
    effort: 1.0
    seed: 0
    time_limit: 60.0
    straighten: true
    path_spacing: 0.0
    robot_base_frame: "base_link"
    input_timeout: 2.0
    max_waypoints: 5000
    max_cells: 64000000
    max_path_poses: 200000
    max_snap_cells: 256
