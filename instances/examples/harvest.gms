* Two crops share land and labour. The plan is made again with ten more days of labour, which gives 420.
Set crop / oats, beets /;
Parameter
   margin(crop) / oats 3, beets 5 /
   days(crop)   / oats 1, beets 3 /;
Scalar labour / 210 /;
Positive Variable area(crop);
Variable income;
Equation total, land, work;
total.. income =e= sum(crop, margin(crop) * area(crop));
land..  sum(crop, area(crop)) =l= 100;
work..  sum(crop, days(crop) * area(crop)) =l= labour;
Model farm / all /;
solve farm using lp maximizing income;
labour = labour + 10;
solve farm using lp maximizing income;
