"""Measures one mobility peak: its signal, and the signs of whether it is the peptide's.

A peak is expected to have the anchor's elution in time, and the shape of its envelope mobilogram
in mobility. Interference only adds intensity. So each channel is credited with as much of that
shape as fits under it everywhere, and the signal is as much as all three isotopes allow.
"""

from typing import NamedTuple

import numpy as np

from pepcharge.extraction.mobility.elution import THIRDS, IonSums
from pepcharge.extraction.mobility.mobilograms import ERROR, MZ_CHANNELS
from pepcharge.extraction.mobility.peak_picking import PickedPeak
from pepcharge.support.kernels import inlined, kernel

_VARIANCE_PER_ION = 2.0  # single ions differ in height, so counts scatter more than Poisson's
_MARGIN = 1.3  # one part of a peak allows this many times its own intensity, plus noise
_ISOTOPE_VARIANCE_FACTOR = 4  # one isotope limits the others with twice the margin for noise
_CENTROID_LEVEL = 0.4  # of the apex; only what stands above it counts towards the centroid
_TINY = 1e-30  # keeps a divisor above zero


class _Channel(NamedTuple):
    """One channel's intensity, summed over a peak's bins and the elution."""

    gross: float  # as it was recorded
    net: float  # above the baseline
    fitted: float  # as much of that as has the peak's shape


Isotopes = tuple[_Channel, _Channel, _Channel]


@kernel
def measure_peak(
    sums: IonSums,
    envelope: np.ndarray,
    profile: np.ndarray,
    peak: PickedPeak,
    shares: np.ndarray,
    single_ion: float,
    record: np.void,
) -> None:
    """Fill in the fields from `signal` to `coelution` of a `record` of `peak_table.PEAK`.

    `envelope` is the mobilogram that the peak was picked from, `profile` is the anchor's intensity
    in each third of its elution, and `single_ion` is the intensity of one detected ion.
    """
    # A summed intensity's variance from counting is this many times that intensity.
    noise_scale = _VARIANCE_PER_ION * single_ion
    first, second, third, below = [
        _fit_channel(sums, channel, envelope, profile, peak, noise_scale)
        for channel in range(MZ_CHANNELS)
    ]

    signal = _envelope_signal((first, second, third), shares, noise_scale)
    share_of_two = shares[0] + shares[1]
    gross_of_two = first.gross + second.gross
    record["signal"] = signal
    record["noise"] = np.sqrt(noise_scale * gross_of_two) / share_of_two
    record["ion_count"] = signal * share_of_two / single_ion
    record["purity"] = signal * share_of_two / (gross_of_two + _TINY)
    record["error_ppm"] = _error_at_apex(sums.gross, peak)
    record["below"] = below.fitted / (first.fitted + noise_scale)

    # Each isotope's own estimate of the signal. One ion is added, to keep the logs finite.
    by_first = (first.fitted + single_ion) / shares[0]
    by_second = (second.fitted + single_ion) / shares[1]
    by_third = (third.fitted + single_ion) / shares[2]
    record["second_isotope"] = np.log(by_second / by_first)
    record["third_isotope"] = np.log(by_third / min(by_first, by_second))

    fitted_envelope = min(first.fitted / shares[0], second.fitted / shares[1])
    net_envelope = min(first.net / shares[0], second.net / shares[1])
    record["coelution"] = fitted_envelope / (net_envelope + _TINY)


@inlined
def centroid_bin(envelope: np.ndarray, peak: PickedPeak) -> float:
    """Return the centre of the peak's upper part, in bins from the lower edge of the first bin."""
    weighted_position = 0.0
    summed_weight = _TINY
    for i in range(peak.first, peak.stop):
        weight = max(envelope[i] - _CENTROID_LEVEL * envelope[peak.apex], 0.0)
        weighted_position += weight * (i + 0.5)
        summed_weight += weight
    return weighted_position / summed_weight


@kernel
def _fit_channel(
    sums: IonSums,
    channel: int,
    envelope: np.ndarray,
    profile: np.ndarray,
    peak: PickedPeak,
    noise_scale: float,
) -> _Channel:
    """Return a channel's intensity in the peak.

    Each third of the elution, and the mobility apex, should hold a known share of the peak. So
    each of them sets a limit on the whole, and the lowest limit is the fitted intensity.
    """
    whole_profile = max(profile[0], 0.0) + max(profile[1], 0.0) + max(profile[2], 0.0) + _TINY
    gross = 0.0
    net = 0.0
    gross_at_apex = 0.0
    net_at_apex = 0.0
    limit_by_thirds = np.inf
    for third in range(THIRDS):
        gross_in_third = 0.0
        net_in_third = 0.0
        for i in range(peak.first, peak.stop):
            gross_in_third += sums.gross[third, channel, i]
            net_in_third += sums.net[third, channel, i]
            if _is_at_apex(i, peak):
                gross_at_apex += sums.gross[third, channel, i]
                net_at_apex += sums.net[third, channel, i]
        gross += gross_in_third
        net += net_in_third
        if profile[third] > 0:
            allowed = _allowed_intensity(net_in_third, gross_in_third, noise_scale)
            limit_by_thirds = min(limit_by_thirds, allowed * whole_profile / profile[third])
    net = max(net, 0.0)

    whole_envelope = 0.0
    envelope_at_apex = 0.0
    for i in range(peak.first, peak.stop):
        whole_envelope += envelope[i]
        if _is_at_apex(i, peak):
            envelope_at_apex += envelope[i]
    allowed = _allowed_intensity(net_at_apex, gross_at_apex, noise_scale)
    limit_by_apex = allowed * whole_envelope / envelope_at_apex
    return _Channel(gross, net, fitted=min(limit_by_thirds, net, limit_by_apex))


@inlined
def _envelope_signal(isotopes: Isotopes, shares: np.ndarray, noise_scale: float) -> float:
    """Return the whole envelope's intensity. No isotope counts for more than the others allow."""
    limit = np.inf
    for i, isotope in enumerate(isotopes):
        noisy_gross = _ISOTOPE_VARIANCE_FACTOR * isotope.gross
        limit = min(limit, _allowed_intensity(isotope.fitted, noisy_gross, noise_scale) / shares[i])
    share_of_three = shares[0] + shares[1] + shares[2]
    signal = 0.0
    for i, isotope in enumerate(isotopes):
        signal += min(isotope.fitted, limit * shares[i]) / share_of_three
    return signal


@inlined
def _error_at_apex(gross: np.ndarray, peak: PickedPeak) -> float:
    """Return the first two isotopes' mean m/z error at the mobility apex, in ppm."""
    weighted_error = _TINY
    intensity = _TINY
    for i in range(peak.first, peak.stop):
        if _is_at_apex(i, peak):
            for third in range(THIRDS):
                weighted_error += gross[third, ERROR, i]
                intensity += gross[third, 0, i]
                intensity += gross[third, 1, i]
    return weighted_error / intensity


@inlined
def _is_at_apex(mobility_bin: int, peak: PickedPeak) -> bool:
    """Tell whether a bin is the peak's apex or one of its two neighbours."""
    return abs(mobility_bin - peak.apex) <= 1


@inlined
def _allowed_intensity(net: float, gross: float, noise_scale: float) -> float:
    """Return the most that the true intensity can be, given the noise of counting `gross`."""
    counting_sd = np.sqrt(noise_scale * (gross + noise_scale))
    return _MARGIN * max(net, 0.0) + counting_sd
