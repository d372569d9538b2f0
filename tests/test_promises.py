"""What users' programs may rely on. Add to these lists; never take from them."""

import importlib

import pytest

from dvfcsr_tools.cli import make_parser
from dvfcsr_tools.comparison import ROW_KEYS
from dvfcsr_tools.targets import Measurement

NAMES = {
    "dvfcsr": "Analysis Element InputError Recovery Register Ring State analyze dumps "
    "from_fraction jump load loads make_register norm_table preset_names "
    "raw_blocks recover search states step symbols words",
    "dvfcsr_hdl": "Checker Core Options checker_verilog seed_word seeded to_verilog",
    "dvfcsr_sim": "Coverage MismatchError Proof StreamMonitor ToolError Verification prove verify",
    "dvfcsr_boards": "Board Demo find_board",
}
CORE = "--arch --width --name --free-running --seed-port --guard"
FLAGS = {
    "build": f"{CORE} --target --seeds --liberty --sim --cycles --seed --quick -o --output "
    "--force --json",
    "synth": f"{CORE} --target --seeds --liberty -o --output --json",
    "verilog": f"{CORE} -o --output",
    "checker": "--width --name --arch -o --output",
    "state": f"{CORE} -o --output --skip",
    "sequence": "-n --count --skip --format --width -o --output",
    "analyze": "--timeout --matrices -o --output --json",
    "list": "-o --output --json",
    "search": "--bits --norms --taps --width --half --seed --p --d --n --beta --name -o --output",
    "recover": "--p --d --n --beta --name -o --output",
    "fraction": "--p --d --n --beta --name -o --output",
    "verify": f"{CORE} --verilog --junit -o --output --json --netlist --exact-timing "
    "--waveform --sim --cycles --seed",
    "prove": f"{CORE} --verilog --junit -o --output --json --timeout",
    "compare": "--bits --bits-per-clock --d --width --arch --families --handshake "
    "--free-running --target --seeds --liberty --jobs --format --json --csv "
    "--markdown -o --output --html --force",
    "board": f"{CORE} --baud -o --output --force --json",
    "capture": "--ignore -o --output --json",
}
KEYS = {
    "analyze": "name p d n r q norm period preperiod maximal stuck beta taps cells carry "
    "carry_ranges determinant prime order period_bound numerator pi_mod_q "
    "group_factors independent matrix integer_matrix fractions",
    "verify": "passed mismatch simulator seed probed coverage netlist waveform",
    "synth": "target device tools cells luts flip_flops depth cell_types fmax_mhz "
    "fmax_by_seed critical_path harness nand2_equivalents nand2_weights area "
    "delay_ns",
    "compare": "name family d bits_per_clock form state_bits log2_period cells luts "
    "flip_flops depth fmax_mhz fmax_by_seed harness nand2_equivalents area "
    "delay_ns throughput_mbps throughput_per_cell linear_complexity "
    "complexity_bits error",
}


@pytest.mark.parametrize("package", NAMES)
def test_public_names(package):
    module = importlib.import_module(package)
    assert set(NAMES[package].split()) <= set(module.__all__) <= set(dir(module))


@pytest.mark.parametrize("command", FLAGS)
def test_flags(command):
    parser = make_parser()._subparsers._group_actions[0].choices[command]
    assert set(FLAGS[command].split()) <= set(parser._option_string_actions)


def test_json_keys(cli):
    actual = {
        "analyze": cli("analyze paper151 --json").json,
        "verify": cli("verify paper151 --cycles 1 --json").json,
        "synth": Measurement.__dataclass_fields__,
        "compare": ROW_KEYS,
    }
    for command, keys in KEYS.items():
        assert set(keys.split()) <= set(actual[command])
