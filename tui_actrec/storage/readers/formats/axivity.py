"""Axivity AX3 and AX6 .cwa files: a header, then sectors of 512 bytes, each with its own time and checksum."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tui_actrec.storage.readers.source import Findings, Source
from tui_actrec.values.arrays import Floats, Mask, Times
from tui_actrec.values.files import ReadOptions
from tui_actrec.values.recording import Recording

_SECTOR = np.dtype(
    {
        "names": ["tag", "fraction", "sequence", "stamp", "scales", "rate", "packing", "offset", "count", "data"],
        "formats": ["S4", "<u2", "<u4", "<u4", "<u2", "u1", "u1", "<i2", "<u2", ("u1", 480)],
        "offsets": [0, 4, 10, 14, 18, 24, 25, 26, 28, 30],
        "itemsize": 512,
    }
)
_DATA_TAG, _HEADER_SECTORS, _AX6 = b"AX\xfc\x01", 2, 0x64
_PACKED = 0x30  # the upper half of the byte counts axes, the lower their bytes; 0 is three axes in 32 bits
_SAMPLES_A_SECTOR = {_PACKED: 120, 0x32: 80, 0x62: 40, 0x92: 26}
_Sectors = NDArray[Any]


def recognises(source: Source) -> bool:
    return source.head.startswith(b"MD\xfc") and (source.head[3:4] == b"\x03" or _DATA_TAG in source.head)


def read(source: Source, options: ReadOptions, findings: Findings) -> Iterator[Recording]:
    head = source.head.ljust(16, b"\0")
    upper = int.from_bytes(head[11:13], "little")
    findings.device = "AX6" if head[4] == _AX6 else "AX3"
    findings.serial = str((0 if upper == 0xFFFF else upper << 16) | int.from_bytes(head[5:7], "little"))
    packing, end_before = 0, -np.inf
    for index, chunk in enumerate(source.chunks(512 * _SECTOR.itemsize, findings)):
        if len(chunk) % _SECTOR.itemsize:
            findings.note("cut_block")
        sectors = np.frombuffer(chunk, _SECTOR, len(chunk) // _SECTOR.itemsize)[0 if index else _HEADER_SECTORS :]
        words = sectors.view("<u2").reshape(-1, 256)
        seconds, sound = _stamps(sectors)
        sound &= (sectors["tag"] == _DATA_TAG) & (words.sum(axis=1, dtype=np.uint16) == 0) & (sectors["rate"] != 0)
        sound &= np.isin(sectors["packing"], list(_SAMPLES_A_SECTOR))
        if not packing and sound.any():
            first = sectors[sound][0]
            packing = int(first["packing"])
            findings.nominal_hz, findings.range_g = float(_rates(first)), 16 >> (int(first["rate"]) >> 6)
        sound &= (sectors["packing"] == packing) & (sectors["count"] <= _SAMPLES_A_SECTOR.get(packing, 0))
        is_unused = (words == 0xFFFF).all(axis=1) | (words[:, 0] == int.from_bytes(b"UB", "little"))
        findings.count("bad_blocks", np.count_nonzero(~sound & ~is_unused))
        sound &= sectors["count"] > 0
        if sound.any():
            sectors = sectors[sound]
            times, end_before = _times(sectors, seconds[sound], _SAMPLES_A_SECTOR[packing], end_before, options)
            filled = np.arange(_SAMPLES_A_SECTOR[packing]) < sectors["count"][:, None]
            accel, gyro = _values(sectors, packing)
            piece = Recording(times.ravel(), accel.reshape(-1, 3), None if gyro is None else gyro.reshape(-1, 3))
            yield piece if filled.all() else piece.take(filled.ravel())


def _rates(sectors: _Sectors) -> Times:
    rates: Times = 3200 / 2.0 ** (15 - (sectors["rate"] & 15))
    return rates


def _stamps(sectors: _Sectors) -> tuple[Times, Mask]:
    """Face times in whole seconds, and which of them are dates."""
    stamp = sectors["stamp"].astype(np.int64)
    year, month, day, hour, minute, second = (
        stamp >> shift & (1 << bits) - 1 for shift, bits in ((26, 6), (22, 4), (17, 5), (12, 5), (6, 6), (0, 6))
    )
    days = ((year + 30) * 12 + month - 1).astype("datetime64[M]").astype("datetime64[D]").astype(np.int64) + day - 1
    possible = (month >= 1) & (month <= 12) & (day >= 1) & (hour < 24) & (minute < 60) & (second < 60)
    return ((days * 24 + hour) * 60 + minute) * 60.0 + second, possible


def _times(
    sectors: _Sectors, seconds: Times, slots: int, end_before: float, options: ReadOptions
) -> tuple[Times, float]:
    """The real rate is up to 3 % off, so samples are spread from the end of one sector to the end of the next."""
    rates, counts = _rates(sectors), sectors["count"]
    fraction = np.where(sectors["fraction"] >> 15, (sectors["fraction"] & 0x7FFF) / 32768, 0)
    # The logger moved its offset by the fraction, for readers that know no fractions. This undoes that.
    # It works in whole numbers, so it takes 12.5 Hz as 12.
    stamped_sample = sectors["offset"] + np.floor(fraction * (rates if options.by_first_rules else np.floor(rates)))
    ends = seconds + fraction + (counts - stamped_sample) / rates
    lengths = counts / rates
    before = np.concatenate(([end_before], ends[:-1]))
    starts = np.where(np.abs(ends - lengths - before) < 0.4 * lengths, before, ends - lengths)
    return starts[:, None] + np.arange(slots) * ((ends - starts) / counts)[:, None], float(ends[-1])


def _values(sectors: _Sectors, packing: int) -> tuple[Floats, Floats | None]:
    data = np.ascontiguousarray(sectors["data"])
    if packing == _PACKED:
        words = data.view("<i4")
        exponent = words >> 30 & 3
        counts = np.stack([(words << shift) >> 22 << exponent for shift in (22, 12, 2)], axis=-1)
        return counts.astype(np.float32) / 256, None
    axes, slots = packing >> 4, _SAMPLES_A_SECTOR[packing]
    values = data.view("<i2")[:, : slots * axes].reshape(-1, slots, axes).astype(np.float32)
    scales = sectors["scales"][:, None, None]
    per_g = (256 * 2.0 ** (scales >> 13)).astype(np.float32)
    if axes == 3:
        return values / per_g, None
    range_code = scales >> 10 & 7
    range_dps = np.where(range_code, 8000 / 2.0**range_code, 2000).astype(np.float32)
    return values[:, :, 3:6] / per_g, values[:, :, :3] * (range_dps / 32768)
