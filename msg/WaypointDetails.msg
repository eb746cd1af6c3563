# More about one waypoint. Every field may be left at zero.
string name
bool any_yaw  # the robot may face any way there
float64 wait  # seconds spent there
float64 load  # picked up there; it counts against the request's capacity
uint32 group  # of the waypoints with the same number, exactly one is visited; 0: in no group
string task   # what to do there
