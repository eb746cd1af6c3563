controller_server:
  ros__parameters:
    controller_plugins: [FollowPath]
    FollowPath:
      plugin: nav2_mppi_controller::MPPIController
      vx_max: 0.4
      wz_max: 1.2
global_costmap:
  global_costmap:
    ros__parameters:
      robot_radius: 0.2
      footprint_padding: 0.02
