# A small warehouse: five rows of shelves, with aisles of 1.5 m. As in a lidar's map, only
# surfaces are occupied, and unknown space lies behind them. AMCL needs that to localise.
image: warehouse.png
mode: trinary
resolution: 0.05
origin: [-1.0, -1.0, 0.0]
negate: 0
occupied_thresh: 0.65
free_thresh: 0.196
