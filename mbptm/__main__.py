from mbptm.cli import main

main(prog_name="mbptm")
