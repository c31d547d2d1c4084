$title Spreading inspection hours over machines
$onText
A machine that is inspected for h hours a month breaks down at a cost of risk / h. A crew has a fixed number of hours.
The cost enters through a variable with cost * h >= risk, stated as a rotated cone and as a quadratic row, or it
enters the objective as it is. With no bound active, the optimum is (sum of sqrt(risk))^2 / crew = 20^2 / 40 = 10.
$offText

Set m machines / lathe, press, kiln, saw /;
Parameter risk(m) cost of breakdowns at one hour of inspection / lathe 4, press 16, kiln 64, saw 36 /;
Scalar crew hours available / 40 /;

Positive Variables hours(m), cost(m);
Variables root(m) square root of twice the risk, total;

Equations defTotal, capacity, defRoot(m), cone(m), product(m), direct;
defTotal..    total =e= sum(m, cost(m));
capacity..    sum(m, hours(m)) =l= crew;
defRoot(m)..  root(m) =e= sqrt(2 * risk(m));
cone(m)..     cost(m) + hours(m) =c= root(m);
product(m)..  2 * cost(m) * hours(m) =g= sqr(root(m));
direct..      total =e= sum(m, risk(m) / hours(m));

Model conic     / defTotal, capacity, defRoot, cone /
      quadratic / conic - cone + product /
      nonlinear / direct, capacity /;

Solve conic using lp minimizing total;
Solve quadratic using qcp minimizing total;
hours.lo(m) = 0.001;
hours.l(m) = 1;
Solve nonlinear using nlp minimizing total;

abort$(abs(conic.objVal - quadratic.objVal) + abs(conic.objVal - nonlinear.objVal) > 1e-6) 'the three forms disagree';
Display hours.l, total.l;
