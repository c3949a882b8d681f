"""Runs the `mbptm` command as `python -m mbptm`."""

from mbptm.cli import main

main(prog_name="mbptm")
