#!/bin/csh -ef
# nusZF in place of linear prediction, for a conventional 2D. The same two stages serve in 3D and 4D,
# where they extend all indirect axes at once.
# Copy this file and edit it. An axis with a half-dwell delay needs -p1 180 and -c 1; a States-TPPI axis needs FT -alt.

set x1 = 10.5ppm
set xn = 6ppm
set xP0 = 0
set yP0 = 0

nmrPipe -in test.fid \
| nmrPipe -fn SOL \
| nmrPipe -fn SP -off 0.5 -end 0.95 -pow 2 -c 0.5 \
| nmrPipe -fn ZF -auto \
| nmrPipe -fn FT \
| nmrPipe -fn PS -p0 $xP0 -p1 0 -di \
| nmrPipe -fn EXT -x1 $x1 -xn $xn -sw \
| nusZF \
| nusBayes \
| nmrPipe -fn TP \
| nmrPipe -fn SP -off 0.5 -end 0.95 -c 0.5 \
| nmrPipe -fn ZF -auto \
| nmrPipe -fn FT \
| nmrPipe -fn PS -p0 $yP0 -p1 0 -di \
| nmrPipe -fn TP -out test.ft2 -ov
