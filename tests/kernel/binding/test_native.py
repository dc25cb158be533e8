import os
import signal
import subprocess
import sys
import threading

import pytest

import fire1d as f1
from support import slab

SOLVE = "import fire1d as f1; f1.solve(f1.Model([f1.Lumped('s', 'carbon_steel', 100)], f1.Robin(900, 25)), 600)"


def test_a_second_process_loads_the_kernel_from_disk_without_scipy_linalg_and_prints_nothing():
    code = f"import logging, sys; logging.basicConfig(level=logging.INFO); {SOLVE}"
    code += "; assert 'scipy.linalg' not in sys.modules"
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=False)
    assert (run.returncode, run.stdout, run.stderr) == (0, "", "")


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")
def test_ctrl_c_stops_a_solve_while_other_threads_run():
    # 1e12 node-steps, which would take days. The timer's thread can run only if the kernel has let go of the GIL.
    model, timer = slab(f1.Dirichlet(900)), threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT))
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            f1.solve(model, 2e4, scheme=f1.FiniteDifference(cells=49_000), integrator=f1.ImplicitEuler(step=1e-3))
    finally:
        timer.cancel()
    assert f1.solve(model, 600).error_estimate <= 0.1
