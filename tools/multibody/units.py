"""Units and constants, in SI."""

import math

MM = 1e-3
UM = 1e-6
GPA = 1e9
DEG = math.pi / 180
ARCSEC = DEG / 3600
GRAVITY = 9.80665  # m/s^2
RPM = math.pi / 30
