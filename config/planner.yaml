# Every parameter of the planner. All can be changed while it runs.
# The key matches the node in any namespace.
/**:
  ros__parameters:
    # A map file to plan on, instead of the map topic.
    map_file: ""
    # The frame of files, and of grids that name none.
    map_frame: "map"
    # The robot's radius in metres, as in Nav2.
    robot_radius: 0.22
    # What the grid's values mean. One of: map, costmap.
    map_kind: "map"
    # Drive over unknown cells.
    allow_unknown: false
    # Metres that a waypoint on a blocked cell may move.
    snap_distance: 0.25
    # A costmap value of 98 weighs 1 plus this.
    cost_weight: 1.0
    # The grid search. All give the same costs. One of: auto, corner_graph, bucket_queue.
    search: "auto"
    # Threads for the grid search; 0 means one per core.
    threads: 0
    # Metres that the path keeps between the body and obstacles, given room.
    clearance: 0.2
    # The robot's outline as in Nav2, [[x, y], ...], in place of robot_radius; empty means a round robot.
    footprint: ""
    # The robot's metres per second.
    speed: 0.5
    # Its radians per second, on the spot.
    turn_rate: 1.0
    # The unit of a speed mask's limits. One of: percent, m/s.
    speed_mask_type: "percent"
    # A speed limit is this plus the multiplier times the mask's value.
    speed_mask_base: 100.0
    # See speed_mask_base.
    speed_mask_multiplier: -1.0
    # Its metres per second squared. With this, it steers through bends; 0 means at once.
    acceleration: 0.0
    # Its radians per second squared; 0 means at once.
    turn_acceleration: 0.0
    # Before a halt, the speed is at most the way left over these seconds.
    approach_time: 0.0
    # The same for the turn to a stop's yaw.
    turn_approach_time: 0.0
    # Metres from a stop at which the approach ends, as in Nav2.
    xy_goal_tolerance: 0.0
    # Radians from a stop's yaw at which the turn ends, as in Nav2.
    yaw_goal_tolerance: 0.0
    # Radians of the turn away from a halt that are steered while driving.
    steer_angle: 0.0
    # A keep-out mask, as a map file.
    keepout: ""
    # A speed mask, as a map file.
    speed_mask: ""
    # A zone file.
    zones: ""
    # The lanes: Nav2's route graph, or Open-RMF's.
    graph: ""
    # Which level of an Open-RMF graph that has several.
    graph_level: ""
    # Nav2's parameter file, for the robot's size and speeds.
    nav2_params: ""
    # A topic with a keep-out mask. Calls fail until one has come.
    keepout_topic: ""
    # The topic with the filter info of Nav2's speed mask. Likewise.
    speed_info_topic: ""
    # Improve ACHCI's tour by local search.
    improve: true
    # How directed costs are searched. One of: auto, jonker_volgenant, none.
    symmetrization: "auto"
    # Scales the work that improvement does.
    effort: 1.0
    # Seeds the improvement.
    seed: 0
    # Pull each leg of the path taut, and give it its clearance.
    straighten: true
    # Metres between poses; 0 means a cell, and at least 0.1.
    path_spacing: 0.0
    # Measure between all pairs of stops, however long it takes.
    full_matrix: false
    # Pass at speed each waypoint that has no yaw, wait, task or load.
    pass_through: false
    # Seconds for a request that sets none; 0 means no limit.
    time_limit: 60.0
    # The robot's frame, for START_AT_ROBOT.
    robot_base_frame: "base_link"
    # Seconds to wait for a first map, mask or transform.
    input_timeout: 2.0
    # The most waypoints in a plan.
    max_waypoints: 5000
    # The most cells in a map.
    max_cells: 64000000
    # The most poses in a path.
    max_path_poses: 200000
    # The most cells that snap_distance may span.
    max_snap_cells: 256
    # The most corners of all zones together.
    max_zone_corners: 20000
    # The most cells in the boxes round all zones.
    max_zone_cells: 1000000000
    # The most nodes and edges of a route graph together.
    max_graph_size: 1000000
