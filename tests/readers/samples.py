"""Small simulated files of every format, written from the formats' descriptions."""

import io
import struct
import zipfile
from datetime import datetime, timedelta
from functools import reduce
from operator import xor

import numpy as np

from tui_actrec.basics.times import face_seconds
from tui_actrec.values.files import ReadOptions
from tui_actrec.workflows.signals.reading import load_recording

START = datetime(2025, 3, 14, 9, 59, 58)
FACE = face_seconds(START)
RATE_HZ = 50
_ROWS = np.arange(300)
TIMES = FACE + _ROWS / RATE_HZ
# Whole multiples of 1/256 g, which every format can hold.
COUNTS = np.rint(np.column_stack([40 * np.sin(_ROWS / 3), 30 * np.cos(_ROWS / 5) - 60, 245 + _ROWS % 7])).astype(int)
ACCEL = COUNTS / 256


def read(tmp_path, content, name="recording", **options):
    path = tmp_path / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return load_recording(path, ReadOptions(**options))


def notes(facts):
    return {note.code: note.values for note in facts.notes}


def assert_clean(recording, rows=slice(None), start=FACE, tolerance_s=1e-5):
    np.testing.assert_allclose(recording.times - start, TIMES[rows] - FACE, atol=tolerance_s, rtol=0)
    np.testing.assert_allclose(recording.accel, ACCEL[rows], atol=1e-5)


def iso(when):
    return when.isoformat(timespec="milliseconds")


def csv_rows(stamp=iso, scale=1.0, start=START):
    moments = (start + timedelta(seconds=row / RATE_HZ) for row in range(len(ACCEL)))
    return [
        ",".join([stamp(when), *(f"{value:.10g}" for value in row * scale)])
        for when, row in zip(moments, ACCEL, strict=True)
    ]


def csv(rows=None, header="time,x,y,z"):
    return "\n".join([*filter(None, [header]), *(csv_rows() if rows is None else rows), ""])


def gcdc_rows(per_g=1024, decimals=3):
    return [
        f"{row / RATE_HZ:.{decimals}f},{x},{y},{z}" for row, (x, y, z) in enumerate(np.rint(ACCEL * per_g).astype(int))
    ]


def gcdc(rows=None, model="X6-2", lines=";Gain, high\n", columns="Headers, time,Ax,Ay,Az", start=START):
    header = (
        f";Title, http://www.gcdataconcepts.com, {model}\n;Version, 1000, Build date, 20101014,  SN:CCDC42\n"
        f";Start_time, {start:%Y-%m-%d, %H:%M:%S}.000\n{lines};SampleRate, {RATE_HZ},Hz\n;{columns}"
    )
    return csv(gcdc_rows() if rows is None else rows, header)


def actilife(
    rows=None,
    date_format="M/d/yyyy",
    date="3/14/2025",
    epoch="00:00:00",
    names="Accelerometer X,Accelerometer Y,Accelerometer Z",
):
    header = (
        f"------------ Data File Created By ActiGraph GT3X+ ActiLife v6.13.3 date format {date_format} at 50 Hz -----\n"
        f"Serial Number: TAS1\nStart Time 09:59:58\nStart Date {date}\nEpoch Period (hh:mm:ss) {epoch}\n"
        "Download Time 19:20:05\nDownload Date 9/17/2025\nCurrent Memory Address: 0\n"
        f"Current Battery Voltage: 4.18     Mode = 12\n{'-' * 50}\n{names}"
    )
    return csv([row.split(",", 1)[1] for row in csv_rows()] if rows is None else rows, header.strip())


def geneactiv_stamp(when):
    return f"{when:%Y-%m-%d %H:%M:%S}:{when.microsecond // 1000:03}"


def geneactiv_csv():
    header = "Device Type,GENEActiv \nDevice Unique Serial Code,11\nMeasurement Frequency,50 Hz\nTime Zone,GMT +01"
    return csv([row + ",48,0,24.5" for row in csv_rows(geneactiv_stamp)], header + "\n" * 96)


def _nibbles(counts):
    return "".join(f"{value & 0xFFF:03X}" for value in counts)


def geneactiv_bin(pages=1):
    text = "Device Identity\nDevice Unique Serial Code:11\nMeasurement Frequency:50 Hz\nTime Zone:GMT -05:00\n"
    text += "".join(f"{axis} gain:25600\n{axis} offset:{100 * index}\n" for index, axis in enumerate("xyz"))
    for page in range(pages):
        text += (
            f"Recorded Data\nSequence Number:{page}\n"
            f"Page Time:{geneactiv_stamp(START + timedelta(0, 6 * page))}\n"
            "Unassigned:\nMeasurement Frequency:50.0\n"
            f"{''.join(_nibbles([x, y + 1, z + 2, 4]) for x, y, z in COUNTS)}\n"
        )
    return text.replace("\n", "\r\n")


def xsens(header="// Start Time: Unknown\n// Update Rate: 50.0Hz\n", ticks=None, delimiter="\t"):
    rows = [
        f"{(65500 + index) % 65536:05},{(2**32 - 9 * ticks + index * ticks) % 2**32 if ticks else ''}{row},1,0,-2"
        for index, row in enumerate(csv_rows(lambda _when: "", 9.80665))
    ]
    names = "PacketCounter,SampleTimeFine,Acc_X,Acc_Y,Acc_Z,Gyr_X,Gyr_Y,Gyr_Z"
    return header + csv(rows, names).replace(",", delimiter)


def phyphox(sensor="Acceleration"):
    names = ",".join(['"Time (s)"', *(f'"{sensor} {axis} (m/s^2)"' for axis in "xyz")])
    table = np.column_stack([TIMES - FACE, ACCEL * 9.80665]).round(6)
    return csv([",".join(f"{value:.9E}" for value in row) for row in table], names)


def counted(first, step, name="time", counts=None):
    """With a column of numbers as its time."""
    values = ACCEL if counts is None else counts
    rows = [",".join([repr(first + row * step), *map(str, each)]) for row, each in enumerate(values.tolist())]
    return csv(rows, f"{name},x,y,z")


def activpal(zero=513.5, per_g=127.375, rows=_ROWS):
    counts = np.rint(ACCEL * per_g + zero).astype(int)
    lines = [f"{TIMES[row] / 86400 + 25569:.10f};{row};{';'.join(map(str, counts[row]))}" for row in rows]
    return csv(lines, "sep=;\nTime;Index;X;Y;Z")


def empatica(start=f"{FACE:.6f}"):
    header = "\n".join(", ".join([text] * 3) for text in (start, "50.000000"))
    return csv([",".join(map(str, row)) for row in COUNTS // 4], header)


def two_devices(column="Device name", names=("left", "right"), in_turn=True):
    first = [f"{row},{names[0]}" for row in csv_rows()]
    later = (row.split(",") for row in csv_rows(start=START + timedelta(milliseconds=7)))
    second = [f"{time},{z},{y},{x},{names[1]}" for time, x, y, z in later]
    rows = [row for pair in zip(first, second, strict=True) for row in pair] if in_turn else first + second
    return csv(rows, f"time,x,y,z,{column}")


def sensor_logger(values):
    rows = [
        f"{int(FACE) * 10**9 + row * 20_000_000},{row / RATE_HZ},{z:.6f},{y:.6f},{x:.6f}"
        for row, (x, y, z) in enumerate(np.broadcast_to(values, ACCEL.shape) * 9.80665)
    ]
    return csv(rows, "time,seconds_elapsed,z,y,x")


def gt3x_scale(power):
    """The record of parameters, with 2 ** power counts per g."""
    return gt3x_record(0x15, 0, struct.pack("<HHI", 0, 6, 2) + struct.pack("<HHI", 0, 55, power + 1 << 24 | 0x400000))


def cwa(packing=0x30, real_hz=RATE_HZ, rate_code=0x49):
    content = (b"MD\xfc\x03" + bytes([0x64 if packing == 0x62 else 0]) + b"\x2a\x00").ljust(1024, b"\0")
    size = {0x30: 120, 0x32: 80, 0x62: 40}[packing]
    for sequence, first in enumerate(range(0, len(COUNTS), size)):
        counts = COUNTS[first : first + size].tolist()
        if packing == 0x30:
            data = b"".join(struct.pack("<I", x & 1023 | (y & 1023) << 10 | (z & 1023) << 20) for x, y, z in counts)
        else:
            gyro = [4096, 0, -8192] if packing == 0x62 else []
            data = b"".join(np.array([*gyro, *np.multiply(row, 8)], "<i2").tobytes() for row in counts)
        when = START + timedelta(seconds=(first + len(counts)) / real_hz)
        stamp = (
            when.year - 2000 << 26
            | when.month << 22
            | when.day << 17
            | when.hour << 12
            | when.minute << 6
            | when.second
        )
        fraction = round(when.microsecond / 1e6 * 32768)
        offset = len(counts) - fraction * (3200 >> 15 - rate_code % 16) // 32768
        scales = 3 << 13 | 5 << 10 if packing != 0x30 else 0
        fields = 0x8000 | fraction, 0, sequence, stamp, scales, 0, 0, 0, rate_code, packing, offset, len(counts)
        sector = (b"AX\xfc\x01" + struct.pack("<HIIIHHBBBBhH", *fields) + data).ljust(510, b"\0")
        content += sector + struct.pack("<H", -sum(struct.unpack("<255H", sector)) & 0xFFFF)
    return content


def gt3x_record(kind, second, payload):
    record = struct.pack("<BBIH", 0x1E, kind, int(FACE) + second, len(payload)) + payload
    return record + bytes([reduce(xor, record) ^ 0xFF])


def packed_yxz(counts):
    return bytes.fromhex(_nibbles(counts[:, [1, 0, 2]].ravel()))


def gt3x_records(kind=0x1A, seconds=range(6)):
    parts = COUNTS.reshape(-1, RATE_HZ, 3)
    payloads = [part.astype("<i2").tobytes() if kind else packed_yxz(part) for part in parts]
    return [gt3x_record(kind, second, payload) for second, payload in zip(seconds, payloads, strict=False)]


def gt3x(log=None, member="log.bin", firmware="1.9.2", info_name="info.txt"):
    ticks = (int(FACE) + 62_135_596_800) * 10**7
    info = f"Serial Number: MOS2E1\r\nSample Rate: 50\r\nStart Date: {ticks}\r\n"
    info += "TimeZone: 02:00:00\r\nAcceleration Scale: 256,0\r\n" + f"Firmware: {firmware}\r\n"
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr(zipfile.ZipInfo(member), b"".join(gt3x_records()) if log is None else log)
        archive.writestr(zipfile.ZipInfo(info_name), info)
    return content.getvalue()
