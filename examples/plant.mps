* Five products share four machines. The cost is minus the profit.
NAME plant
ROWS
 N cost
 L lathe
 L mill
 L press
 L paint
COLUMNS
 bolts cost -4 lathe 2
 bolts mill 1 paint 1
 gears cost -7 lathe 1
 gears mill 3 press 1
 plates cost -3 press 2
 plates paint 1
 rods cost -2 lathe 3
 rods press 1
 wheels cost -5 mill 2
 wheels press 2 paint 3
RHS
 hours lathe 40 mill 60
 hours press 50 paint 45
ENDATA
