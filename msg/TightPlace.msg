# A place where the path leaves the robot's body less than 5 cm.
float64 x     # of the robot's centre, in the path's frame
float64 y
float64 gap   # metres from the body to the obstacle; negative is contact
bool turning  # a footprint comes this near while it turns on the spot
