#!/bin/csh -ef
# 4D NUS reconstruction. Keep the X region narrow: the time grows in step with it.
# The input is the converted FID, compact or expanded. If it is compact and still holds echo/anti-echo pairs,
# put `nusRanceKay -nShuf N` before SOL, with N = 1 for the first sampled axis.
# Copy this file and edit it. An axis with a half-dwell delay needs -p1 180 and -c 1; a States-TPPI axis needs FT -alt.

set x1 = 10.5ppm
set xn = 6ppm
set xP0 = 0
set yP0 = 0
set zP0 = 0
set aP0 = 0

# The direct axis, then the gaps. From here on the data is as if fully sampled.
xyz2pipe -in test.fid -x \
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
| pipe2xyz -out ft2/test%03d%03d.ft2 -y

xyz2pipe -in ft2/test%03d%03d.ft2 -z \
| nmrPipe -fn SP -off 0.5 -end 0.95 -c 0.5 \
| nmrPipe -fn ZF -auto \
| nmrPipe -fn FT \
| nmrPipe -fn PS -p0 $zP0 -p1 0 -di \
| pipe2xyz -out ft3/test%03d%03d.ft3 -z

xyz2pipe -in ft3/test%03d%03d.ft3 -a \
| nmrPipe -fn SP -off 0.5 -end 0.95 -c 0.5 \
| nmrPipe -fn ZF -auto \
| nmrPipe -fn FT \
| nmrPipe -fn PS -p0 $aP0 -p1 0 -di \
| pipe2xyz -out ft/test%03d%03d.ft4 -a
