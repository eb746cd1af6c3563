# What became of one waypoint. Only OK and SNAPPED waypoints are visited.
uint8 OK=0
uint8 SNAPPED=1              # on a blocked cell; moved to the nearest reachable one
uint8 OUTSIDE_MAP=2          # off the map
uint8 BLOCKED=3              # on a blocked cell, with no passable one within snap_distance
uint8 UNREACHABLE=4          # there is no way to it, or no way on from it
uint8 INVALID=5              # a coordinate is NaN or infinite
uint8 OUT_OF_RANGE=6         # no trip to it from the start or a charger fits max_trip_cost
uint8 PREDECESSOR_SKIPPED=7  # it must follow a waypoint that is not visited
uint8 NOT_CHOSEN=8           # another of its group is visited; no error
uint8 OVER_CAPACITY=9        # there is no room for its load or its shipments
uint8 DROP_OFF_SKIPPED=10    # it is the pick-up for a waypoint that is not visited

uint8 code
float64 moved  # metres from the waypoint to its stop
string reason  # in words; empty for OK
