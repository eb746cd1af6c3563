# A parcel that is on board from one waypoint to another. Both are visited, or neither.
uint32 pickup     # indices of waypoints
uint32 drop_off
float64 load 1.0  # it counts against capacity, and is not unloaded at the start
bool on_board     # it has been picked up already, and pickup is not used
