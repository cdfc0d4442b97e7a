"""The spaxels fitted so far, in a NumPy .npz file that belongs to one cube, model and options."""

import hashlib
import json
import time
import zipfile
import zlib
from pathlib import Path

import numpy as np

from .._cubes.write import replacing
from .._errors import FileError
from .._wire import encode
from .job import version
from .plan import Floats, Plan

_FORMAT = 1
SECONDS_BETWEEN_SAVES = 20.0
_MOST_TIME_SAVING = 0.05


class Checkpoint:
    def __init__(self, path: Path, plan: Plan) -> None:
        self.path, self._plan, self._due = path, plan, 0.0
        #: Why the last save failed, if it did.
        self.problem: str | None = None
        axis = {key: plan.axis[key] for key in ("wavelength", "fluxUnit")}
        # In the order of blame: the planned table also reflects all that comes before it.
        self._owner = {
            "version of pahlab": version(),
            "cube": _digest([axis, plan.shape, plan.digests.tobytes()]),
            "redshift": _digest(float(plan.axis["redshift"])),
            "instrument": _digest(plan.axis["instrument"]),
            "set of options": _digest(plan.options),
            "model": _digest([plan.table, plan.columns]),
        }

    def load(self) -> Floats:
        """Return the values so far. Raise, leaving the file as it is, unless it is this fit's."""
        values = self._plan.blank()
        if not self.path.exists():
            return values
        name = repr(str(self.path))
        try:
            with self.path.open("rb") as file, np.lib.npyio.NpzFile(file) as saved:
                self._check(json.loads(saved["pahlab_checkpoint"].tobytes()), name)
                values[saved["spaxels"]] = saved["values"]
        except FileError:
            raise
        except OSError as error:
            raise FileError(f"Cannot read {name} ({error.strerror}): check the path.") from None
        except (zipfile.BadZipFile, zlib.error, EOFError, LookupError, TypeError, ValueError):
            raise FileError(
                f"{name} is not a pahlab checkpoint, or is damaged: name another file."
            ) from None
        return values

    def save(self, values: Floats) -> None:
        """Failed spaxels are left out, to be tried again: the machine may have been at fault."""
        start = time.monotonic()
        status = values[:, self._plan.fit_columns["status"]]
        done = np.flatnonzero(~np.isnan(status) & (status != self._plan.statuses.index("failed")))
        header = np.frombuffer(json.dumps({"format": _FORMAT, **self._owner}).encode(), np.uint8)
        with replacing(self.path, overwrite=True) as file:
            np.savez(file, pahlab_checkpoint=header, spaxels=done, values=values[done])
        end = time.monotonic()
        self._due = end + max(SECONDS_BETWEEN_SAVES, (end - start) / _MOST_TIME_SAVING)

    def update(self, values: Floats, is_last: bool = False) -> None:
        """Save if it is time to. A full disk is no reason to give up a fit that is under way."""
        if not is_last and time.monotonic() < self._due:
            return
        try:
            self.save(values)
            self.problem = None
        except FileError as error:
            self.problem = f"The checkpoint is out of date. {error}"
            self._due = time.monotonic() + SECONDS_BETWEEN_SAVES

    def _check(self, header: dict[str, object], name: str) -> None:
        differences = ["version of pahlab"] if header["format"] != _FORMAT else []
        differences += [part for part, own in self._owner.items() if header.get(part) != own]
        if differences:
            raise FileError(
                f"The checkpoint {name} belongs to another {differences[0]}: name another file, "
                "or delete it to start afresh."
            )


def _digest(value: object) -> str:
    encoded, buffers = encode(value)
    # To the engine, 0 and 0.0 are one number.
    text = json.dumps(json.loads(json.dumps(encoded), parse_int=float), sort_keys=True)
    return hashlib.sha256(b"".join([text.encode(), *buffers])).hexdigest()
