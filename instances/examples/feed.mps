* An animal feed with a range on its fibre, bounds and a fixed cost.
NAME          feed
ROWS
 N  cost
 E  mass
 G  protein
 L  fibre
COLUMNS
    barley    cost      2          mass      1
    barley    protein   0.1        fibre     0.05
    beans     cost      5          mass      1
    beans     protein   0.4        fibre     0.05
    straw     cost      0.5        mass      1
    straw     fibre     0.45
RHS
    rhs       cost      -10        mass      100
    rhs       protein   18         fibre     9
RANGES
    range     fibre     3
BOUNDS
 UP bound     beans     50
 LO bound     barley    10
ENDATA
