"""One-dimensional heat conduction in fire, right to a stated tolerance. Temperatures are in °C; all else is SI."""

import sys as _sys

import lazy_loader as _lazy

from fire1d.moved import Forwarder as _Forwarder

__version__ = "0.1.0"

# The public names are listed in __init__.pyi. Each is imported when first used, so that the command starts quickly.
__getattr__, __dir__, __all__ = _lazy.attach_stub(__name__, __file__)

_sys.meta_path.append(_Forwarder())
