# A rule for the cells whose centres lie inside a polygon.
string name                    # optional; shown in markers
geometry_msgs/Polygon polygon  # at least three points, in the map's frame
bool keep_out
bool one_way                   # forbid moves that point more than 91 degrees off `heading`
float64 heading                # radians
float64 cost_factor            # 1 or more, multiplies the cost of travel; 0 means 1
