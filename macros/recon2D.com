#!/bin/csh -ef
# 2D NUS reconstruction.
# The input is the converted FID, compact or expanded. If it is compact and still holds echo/anti-echo pairs,
# put `nusRanceKay -nShuf N` before SOL, with N = 1 for the first sampled axis.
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
| nusBayes -sample nuslist \
| nmrPipe -fn TP \
| nmrPipe -fn SP -off 0.5 -end 0.95 -c 0.5 \
| nmrPipe -fn ZF -auto \
| nmrPipe -fn FT \
| nmrPipe -fn PS -p0 $yP0 -p1 0 -di \
| nmrPipe -fn TP -out test.ft2 -ov
