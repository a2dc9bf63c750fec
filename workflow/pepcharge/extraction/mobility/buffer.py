"""Holds each ion's mobilograms from its peptide's first frame to its last."""

import numpy as np

from pepcharge.extraction.mobility.mobilograms import BINS, CHANNELS


class MobilogramBuffer:
    """An array of slots, each of which holds the mobilograms of one ion in one frame.

    A slot is used again once its peptide is done. So memory follows the number of peptides that
    elute together, and not the length of the run.
    """

    def __init__(self, first_frame: np.ndarray, stop_frame: np.ndarray) -> None:
        """Make room for ions that are sought in the frames `first_frame[i]:stop_frame[i]`."""
        slot_count = _most_slots_in_use(first_frame, stop_frame)
        self.mobilograms = np.empty((slot_count, CHANNELS, BINS), np.float32)
        self._free_slots = np.arange(slot_count, dtype=np.int32)
        self._first_frame = first_frame
        # Ion `i` has its slots, frame after frame, at `_slots[_bounds[i]:_bounds[i + 1]]`.
        self._bounds = np.append(0, np.cumsum(stop_frame - first_frame))
        self._slots = np.empty(self._bounds[-1], np.int32)

    def store(self, frame: int, ions: np.ndarray, mobilograms: np.ndarray) -> None:
        """Keep these ions' mobilograms of one frame, shaped (ions, CHANNELS, BINS)."""
        if len(ions) > len(self._free_slots):
            self._grow(len(ions))
        slots = self._free_slots[: len(ions)]
        self._free_slots = self._free_slots[len(ions) :]
        self.mobilograms[slots] = mobilograms
        self._slots[self._bounds[ions] + frame - self._first_frame[ions]] = slots

    def slots_of(self, first_ion: int, stop_ion: int) -> np.ndarray:
        """Return the slots of one peptide's ions, with a row per ion and a column per frame."""
        slots = self._slots[self._bounds[first_ion] : self._bounds[stop_ion]]
        return slots.reshape(stop_ion - first_ion, -1)

    def release(self, slots: list[np.ndarray]) -> None:
        """Free some results of `slots_of` for other ions."""
        released = [peptide_slots.ravel() for peptide_slots in slots]
        self._free_slots = np.concatenate([self._free_slots, *released])

    def _grow(self, needed: int) -> None:
        """Add slots, which only a file whose frames are out of order can need."""
        old = self.mobilograms
        slot_count = len(old) + needed + len(old) // 4
        self.mobilograms = np.empty((slot_count, CHANNELS, BINS), np.float32)
        self.mobilograms[: len(old)] = old
        new_slots = np.arange(len(old), slot_count, dtype=np.int32)
        self._free_slots = np.append(self._free_slots, new_slots)


def _most_slots_in_use(first_frame: np.ndarray, stop_frame: np.ndarray) -> int:
    """Return how many slots are needed at once, if the frames come in order of time."""
    frame_count = stop_frame.max(initial=0) + 1
    ions_starting = np.bincount(first_frame, minlength=frame_count)
    ions_stopping = np.bincount(stop_frame, minlength=frame_count)
    slots_taken = np.cumsum(ions_starting - ions_stopping)
    slots_released = np.bincount(stop_frame, stop_frame - first_frame, minlength=frame_count)
    return int(np.cumsum(slots_taken - slots_released).max())
