"""Front ends by the names that the command line knows them by."""

import runpy
from functools import cache
from importlib import import_module

from lattice.errors import LexchartError
from recognizer.audio.front_end import FrontEnd

_BUILT_IN = {
    "hama": "recognizer.audio.hama:Hama",
    "pocketsphinx": "recognizer.audio.sphinx:PocketSphinx",
}


@cache
def load_front_end(name: str = "hama") -> FrontEnd:
    """Load "hama", "pocketsphinx", "module:Class" or "file.py:Class", once per process."""
    module, _, attribute = _BUILT_IN.get(name, name).rpartition(":")
    if not module or (module.startswith(".") and not module.endswith(".py")):
        raise LexchartError(
            f"unknown front end; give {', '.join(_BUILT_IN)}, module:Class or file.py:Class", name
        )
    try:
        names = runpy.run_path(module) if module.endswith(".py") else vars(import_module(module))
    except ImportError as error:
        raise LexchartError(f"the front end cannot be imported: {error}", name) from error
    found = names.get(attribute)
    if not (isinstance(found, type) and issubclass(found, FrontEnd)):
        raise LexchartError(f"{attribute} is no subclass of recognizer.audio.FrontEnd", module)
    return found()
