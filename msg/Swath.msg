# A line that the robot drives with its tool running.
geometry_msgs/Point[] points  # two or more, in the map's frame
