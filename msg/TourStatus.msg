# What tour_server is doing. It is sent at each change, and once a second.
uint8 PLANNING=0
uint8 DRIVING=1
uint8 AT_STOP=2
uint8 PAUSED=3
uint8 CHARGING=4
uint8 WAITING=5
uint8 STOPPING=6
uint8 IDLE=7          # no tour runs

uint8 state           # this and the next six are as in the feedback of RunTour
uint32 lap
int32 stop
string stop_name
uint32 stops_left
float64 seconds_left
string reason
float64 battery       # from 0 to 1; NaN if it is not watched, or not known
StopResult[] stops    # of the tour that runs, or else of the last one
uint16 error_code     # how the last tour ended, as in the result of RunTour
string error_msg
AreaResult[] areas    # as for stops
