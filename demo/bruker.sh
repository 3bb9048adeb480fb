#!/bin/sh
# From a Bruker folder to a spectrum and its projections, as with NMRPipe's own commands.
set -eu
nusSchedule -yT 32 -zT 40 -fraction 0.25 -shuffle -out schedule -ov
nusSimulate -xT 256 -xP0 13 -yMODE echo-antiecho -yP0 -90 -zMODE states-tppi -peaks 60 \
    -sample schedule -format bruker -out . -ov

nusExpand.tcl -mode bruker -in ser -out ser_full -sample nuslist
bruk2pipe -in ser_full -bad 0.0 -aswap -AMX -decim 2000 -dspfvs 20 -grpdly 64 \
    -xN     512  -yN              64  -zN         80 \
    -xT     256  -yT              32  -zT         40 \
    -xMODE  DQD  -yMODE Echo-AntiEcho -zMODE Complex \
    -xSW   8000  -ySW           2000  -zSW      4500 \
    -xOBS 600.13 -yOBS        60.818  -zOBS   150.91 \
    -xCAR 4.773  -yCAR           118  -zCAR       56 \
    -xLAB    HN  -yLAB           15N  -zLAB      13C \
    -ndim 3 -aq2D States -out fid/test%03d.fid -ov
xyz2pipe -in fid/test%03d.fid -noWr \
| nusExpand.tcl -mask -noexpand -in stdin -out mask/test%03d.fid -sample nuslist

ist3D.com -xP0 13 -xEXTX1 10.5ppm -xEXTXN 6ppm -yP0 -90 -zFTARG alt
proj3D.tcl -in ist/test%03d.ft3
echo "ist3D.com wrote $PWD/ist and the projections" *.*.dat
