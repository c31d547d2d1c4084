\ Changing money round three currencies gains 8% each time.
Maximize
 gain: 0.9 third - first
Subject To
 hold2: 2 first - second >= 0
 hold3: 0.6 second - third >= 0
 start: first + second + third >= 1
End
