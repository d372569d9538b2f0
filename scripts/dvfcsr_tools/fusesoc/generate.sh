# FuseSoC runs a file that lies beside the .core file.
exec dvfcsr fusesoc "$1"
