# What became of an area. Lengths are in metres along its swaths, and of the present or last lap.
string name
float64 swept        # with the tool on, and the robot measured within pass_tolerance
float64 left         # still to sweep, or to try again; 0 before the lap is planned
Swath[] missed       # the parts that failed twice
string[] reasons     # one for each of those
uint32 laps_missed   # in which a part was missed
