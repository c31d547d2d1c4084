\ The least variance of three independent assets: the shares are as 4 : 2 : 1, and the variance is 4/7.
Minimize
 variance: [ 2 bonds ^ 2 + 4 shares ^ 2 + 8 land ^ 2 ] / 2
Subject To
 budget: bonds + shares + land = 1
 yield: 2 bonds + 5 shares + 6 land >= 3
End
