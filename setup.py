"""What setup.cfg cannot say without a list to keep up: every package, and every launcher in bin/."""

from glob import glob

from setuptools import find_packages, setup

setup(packages=[*find_packages(include=["pipefilters*"]), "pipefilters.macros"], scripts=sorted(glob("bin/*")))
