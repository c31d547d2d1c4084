\ Three workers for three jobs. Each vertex is degenerate, one equation is redundant, and two assignments tie.
Minimize
 hours: 4 a1 + 2 a2 + 5 a3 + 2 b1 + 4 b2 + 3 b3 + 3 c1 + 5 c2 + 4 c3
Subject To
 a: a1 + a2 + a3 = 1
 b: b1 + b2 + b3 = 1
 c: c1 + c2 + c3 = 1
 job1: a1 + b1 + c1 = 1
 job2: a2 + b2 + c2 = 1
 job3: a3 + b3 + c3 = 1
End
