#!/bin/sh
# nusZF beside linear prediction: 32 points of an HSQC, extended to 64.
set -eu
nusSimulate -xT 256 -yT 64 -peaks 120 -decay 1 -noise 0 -out long.ft1 -ov
nusSimulate -xT 256 -yT 32 -peakList long.tab -noise 0.01 -out short.ft1 -ov

transform() {
    nmrPipe -fn SP -off 0.5 -end 0.95 -c 0.5 | nmrPipe -fn ZF -size 256 | nmrPipe -fn FT -di \
    | nmrPipe -fn TP | nmrPipe -fn EXT -x1 10.5ppm -xn 6ppm -sw -out "$1" -ov
}

nmrPipe -in long.ft1 -fn TP | transform truth.ft2
nmrPipe -in short.ft1 -fn TP | transform short.ft2
nmrPipe -in short.ft1 -fn TP | nmrPipe -fn LP -fb -ord 10 | transform LP.ft2
nmrPipe -in short.ft1 -fn TP | nusZF | nusBayes | transform nusZF.ft2

python "$(dirname "$0")/compare.py" extension.png truth.ft2 short.ft2 LP.ft2 nusZF.ft2
