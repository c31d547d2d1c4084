* Later releases give both solves helper variables: for the kink, and for the square far from the origin.
Variables x, z;
Equations smooth, band, distant;
smooth..  z =e= exp(x) - x;
band..    abs(x - 3) =l= 9;
distant.. z =e= sqr(x - 20000) + 1;
Models kinked / smooth, band /, shifted / distant /;
solve kinked minimizing z using nlp;
solve shifted minimizing z using qcp;
