# Floor to sweep.
string name                    # optional; for messages
geometry_msgs/Polygon polygon  # in the map's frame; empty: all the floor that the robot reaches
float64 width                  # of the tool, in metres
Swath[] swaths                 # empty: the planner lays them. Else it only orders and joins these
