"""The kernel opened up: a member as a solve leaves it, on which single functions then run in plain Python."""

import warnings
from unittest import mock

import fire1d as f1
from fire1d.kernel import solve as kernel
from fire1d.kernel.binding import plain
from fire1d.kernel.binding.marks import member_of


def in_python(function):
    return plain.load(function, ())


def _first_member(arrays):
    return member_of(arrays, 0)


def after_solving(model, duration, scheme, **options):
    """The kernel's `System` at the end of a solve on a fixed mesh, with its work arrays."""
    kept, real = [], kernel.kernel_for

    def keeping(coupled):
        def run(arrays):
            flags = real(coupled)(arrays)
            kept[:] = [each.copy() for each in arrays]
            return flags

        return run

    with mock.patch.object(kernel, "kernel_for", keeping), warnings.catch_warnings():
        warnings.simplefilter("ignore", f1.Fire1dWarning)
        f1.solve(model, duration, times=[duration], scheme=scheme, **options)
    return in_python(_first_member)(tuple(kept))
