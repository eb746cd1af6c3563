# Visit waypoint `before` some time before waypoint `after`. Both index the request's waypoints.
uint32 before
uint32 after
