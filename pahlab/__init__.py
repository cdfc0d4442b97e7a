"""Split mid-infrared spectra into starlight, dust, PAH bands, lines and attenuation."""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from ._errors import (
    EngineError,
    FileError,
    InstrumentError,
    OptionError,
    PackError,
    PahlabError,
    PahlabWarning,
    SpectrumError,
    TableError,
    UnitError,
)

if _TYPE_CHECKING:
    from ._cubes.cube import Cube
    from ._cubes.read import read_cube
    from ._features import Features
    from ._inputs import example_spectrum, instruments, read_spectrum
    from ._maps.maps import Maps
    from ._maps.read import read_maps
    from ._model import Model
    from ._reading import read_instrument

__version__: str

__all__ = [
    "Cube",
    "EngineError",
    "Features",
    "FileError",
    "InstrumentError",
    "Maps",
    "Model",
    "OptionError",
    "PackError",
    "PahlabError",
    "PahlabWarning",
    "SpectrumError",
    "TableError",
    "UnitError",
    "example_spectrum",
    "instruments",
    "read_cube",
    "read_instrument",
    "read_maps",
    "read_spectrum",
]

# astropy and specutils take seconds to import, so these load at first use.
_LAZY = {
    "Cube": "._cubes.cube",
    "Features": "._features",
    "Maps": "._maps.maps",
    "Model": "._model",
    "example_spectrum": "._inputs",
    "instruments": "._inputs",
    "read_cube": "._cubes.read",
    "read_instrument": "._reading",
    "read_maps": "._maps.read",
    "read_spectrum": "._inputs",
}


def __getattr__(name: str) -> object:
    if name == "__version__":
        from importlib.metadata import version

        return version(__name__)
    if name not in _LAZY:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(_import_module(_LAZY[name], __name__), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


def _jupyter_labextension_paths() -> list[dict[str, str]]:
    return [{"src": "labextension", "dest": "pahlab"}]
