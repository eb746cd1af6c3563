# What a pose cannot say about a waypoint. Every field may be left at zero.
string name    # shown in messages and markers
bool any_yaw   # the pose's orientation is not meant: the robot keeps its heading of arrival
float64 wait   # seconds at the waypoint
float64 load   # what is picked up there; it counts against capacity
uint32 group   # of the waypoints that share a number other than 0, exactly one is visited
string task    # what tour_server asks do_task to do there; the planner does not use it
bool pass_through  # the robot passes at speed; needs any_yaw, and no wait or task
