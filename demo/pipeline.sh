#!/bin/sh
# One line in a pipeline fills the gaps of a 3D that was sampled at 4 %.
set -eu
experiment="-xT 256 -yT 48 -zT 64 -peaks 250 -range 30 -format fid -ov"

nusSchedule -yT 48 -zT 64 -fraction 0.04 -out nuslist -ov
nusSimulate $experiment -noise 0 -out truth.fid
nusSimulate $experiment -noise 0.02 -sample nuslist -out nus.fid

direct() {
    nmrPipe -in "$1" -fn SP -off 0.5 -end 0.95 -pow 2 -c 0.5 \
    | nmrPipe -fn ZF -auto | nmrPipe -fn FT -di | nmrPipe -fn EXT -x1 10.5ppm -xn 6ppm -sw
}
transform() {
    nmrPipe -fn SP -off 0.5 -end 0.95 -c 0.5 | nmrPipe -fn ZF -auto | nmrPipe -fn FT -di
}
indirect() {
    nmrPipe -fn TP | transform | nmrPipe -fn TP | nmrPipe -fn ZTP | transform | nmrPipe -fn ZTP -out "$1" -ov
}

direct truth.fid | indirect truth.ft3
direct nus.fid | nusExpand -sample nuslist | indirect before.ft3
direct nus.fid | nusNESTA -sample nuslist | indirect nusNESTA.ft3
direct nus.fid | nusBayes -sample nuslist | indirect nusBayes.ft3

python "$(dirname "$0")/compare.py" before-and-after.png truth.ft3 before.ft3 nusNESTA.ft3 nusBayes.ft3
