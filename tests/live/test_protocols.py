import random
import socket
import struct
from dataclasses import astuple
from threading import Thread
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.live import device
from tests.support.waiting import PATIENCE_S, wait_for
from tui_actrec.basics.errors import ActrecError
from tui_actrec.basics.times import iso_face
from tui_actrec.storage.live.frames import ACCELERATION, LIFE_SIGN, SUMMARY, Frame, FrameFinder
from tui_actrec.storage.live.lines import LineDecoder
from tui_actrec.storage.live.links import link_to
from tui_actrec.storage.live.packets import Ecg, Loss
from tui_actrec.storage.live.zephyr import ZephyrDecoder
from tui_actrec.values.files import ReadOptions
from tui_actrec.values.live import Vitals
from tui_actrec.values.recording import Recording
from tui_actrec.workflows.live.clock import SessionClock


def decoded(decoder, stream, size):
    packets = [packet for at in range(0, len(stream), size) for packet in decoder.feed(stream[at : at + size])]
    return packets + decoder.flush()


def of_kind(packets, kind):
    return [packet for packet in packets if isinstance(packet, kind)]


@pytest.fixture
def real_capture(real_data):
    return (real_data / "loggers/zephyr/120-second-bt-stream.dat").read_bytes()


@pytest.mark.parametrize("size", [1, 2, 7, 89, 4096, 10**6])
def test_the_real_capture_gives_its_known_counts_and_sums(real_capture, size):
    decoder = ZephyrDecoder()
    packets = decoded(decoder, real_capture, size)
    signal = Recording.joined(of_kind(packets, Recording))
    counts = np.rint(signal.accel * 20.75 + 512).astype(int)
    ecg = np.rint(np.concatenate([each.millivolts for each in of_kind(packets, Ecg)]) / 0.025 + 512)
    rates = [each.heart_rate for each in of_kind(packets, Vitals)]
    assert (decoder.frames, decoder.damaged, of_kind(packets, Loss)) == (1479, 0, [])
    assert (len(signal), iso_face(signal.times[0])) == (7520, "2012-09-26T17:55:17.680")
    assert (counts[0].tolist(), counts.sum(axis=0).tolist()) == ([498, 527, 507], [3694907, 3850335, 3847117])
    assert (len(ecg), ecg.sum()) == (37611, 18983456)
    assert (len(rates), min(rates), max(rates)) == (150, 59, 87)
    assert (np.diff(np.concatenate([each.times for each in of_kind(packets, Ecg)])) > 0).all()


def assert_only_touched_frames_are_lost(frames, seed, count):
    chance, damaged, touched = random.Random(seed), [bytearray(frame) for frame in frames], set()
    for index in chance.choices(range(len(frames)), k=count):
        at = chance.choice([0, 1, 2, chance.randrange(len(damaged[index]))])
        damaged[index][at : at + 1] = chance.choice([b"", b"\x02", chance.randbytes(1), chance.randbytes(3)])
        touched.add(index)
    found = map(bytes, FrameFinder().feed(b"".join(damaged), final=True))
    assert all(frame in found for index, frame in enumerate(frames) if index not in touched)


@given(st.integers(0, 10**6))
def test_damage_costs_only_the_frames_it_touches(seed):
    assert_only_touched_frames_are_lost(device.capture(10), seed, 12)


def test_damage_to_the_real_capture_costs_only_the_frames_it_touches(real_capture):
    frames = list(map(bytes, FrameFinder().feed(real_capture)))
    for seed in range(40):
        assert_only_touched_frames_are_lost(frames, seed, 200)


def test_the_life_sign():
    assert bytes(Frame(LIFE_SIGN)).hex() == "0223000003"


def test_invalid_vitals_are_missing():
    [good] = ZephyrDecoder().feed(device.general(0))
    [bad] = ZephyrDecoder().feed(device.general(0, 0xFFFF, 0xFFFF, -0x8000, -0x8000))
    assert good == Vitals(good.time, 70, 15.5, 33.4, -12, 4.1)
    assert bad == Vitals(good.time, battery_v=4.1)


@pytest.mark.parametrize(("indices", "lost"), [((254, 255, 256), []), ((254, 258), [3]), ((1, 258), [256])])
def test_lost_packets_are_counted_across_the_wrap(indices, lost):
    packets = ZephyrDecoder().feed(b"".join(map(device.acceleration, indices)))
    assert [loss.packets for loss in of_kind(packets, Loss)] == lost


@pytest.mark.parametrize(
    ("head", "line"),
    [
        ("time,x,y,z\n", lambda i: f"{i / 50},0,0.6,0.8\n"),
        ("booting\r\n", lambda i: f"{i * 20}\t0\t600\t800\r\n"),
        ("Zeit;x;y;z\n", lambda i: f"{i / 50};0;5.884;7.8453\n".replace(".", ",")),
        ("", lambda i: f"03.03.2025 09:00:00,{i * 20:03};0;0,6;0,8\n"),
        ("", lambda i: f"03/04/2025 09:00:00.{i * 20:03},0,0.6,0.8\n"),
        ("", lambda i: f"09:00:00.{i * 20:03} 0 0.6 0.8\n"),
        ("z,y,x,time\n", lambda i: f"0.8,0.6,0,2025-03-03T09:00:00.{i * 20:03}Z\n"),
    ],
)
@pytest.mark.parametrize("size", [1, 1000])
def test_lines_in_many_spellings(head, line, size):
    stream = (head + "".join(map(line, range(30)))).encode()
    signal = Recording.joined(decoded(LineDecoder(ReadOptions()), stream, size))
    np.testing.assert_allclose(signal.times - signal.times[0], np.arange(30) / 50, atol=1e-5)
    np.testing.assert_allclose(signal.accel, [[0, 0.6, 0.8]] * 30, atol=1e-4)


def test_a_garbled_time_costs_one_line():
    lines = [f"{i / 50},0,0,1\n" for i in range(30)]
    lines[15], lines[20] = "9" + lines[15], "0.4,nan,0,1\n"
    decoder = LineDecoder(ReadOptions())
    assert (len(Recording.joined(decoded(decoder, "".join(lines).encode(), 9))), decoder.damaged) == (28, 2)


def test_raw_counts_need_their_scale():
    with pytest.raises(ActrecError, match="--counts-per-g 16384"):
        LineDecoder(ReadOptions()).feed("".join(f"{i},0,0,16400\n" for i in range(10)).encode())


def test_a_restarted_device_goes_on_at_the_computers_time():
    clock, piece = SessionClock(None), Recording(np.array([5.0, 5.5]), np.ones((2, 3), np.float32))
    assert clock.placed(piece, "count", 1000.0).times.tolist() == [999.5, 1000.0]
    assert clock.placed(piece, "count", 1030.0).times.tolist() == [1029.5, 1030.0]


@pytest.mark.parametrize(
    ("version", "fields", "wanted"),
    [
        (2, (70, 155, 334, -12), [(70, 15.5, 33.4, -12)]),
        (3, (70, 155, 45, 8), [(70, 15.5, None, 45)]),
        (4, (70,) * 4, []),
    ],
)
def test_each_version_of_the_summary_has_its_own_layout(version, fields, wanted):
    payload = device.header(0, 0) + struct.pack("<BHHhh", version, *fields)
    packets = ZephyrDecoder().feed(bytes(Frame(SUMMARY, payload.ljust(71, b"\0"))))
    assert [astuple(each)[1:5] for each in packets] == wanted


def test_a_count_of_zero_is_no_sample():
    counts = [533, 512, 512] * 5 + [533, 0, 512] + [0, 0, 0] * 14
    partly, wholly = (
        bytes(Frame(ACCELERATION, device.header(index, index * 0.4) + device.packed(each, 75)))
        for index, each in enumerate((counts, [0] * 60))
    )
    (samples,) = ZephyrDecoder().feed(partly + wholly)
    assert len(samples) == 5 and np.abs(samples.accel).max() < 1.1


def test_a_port_over_rfc_2217_opens_and_delivers():
    serial, rfc2217 = pytest.importorskip("serial"), pytest.importorskip("serial.rfc2217")

    def serve():
        with server.accept()[0] as connection:
            manager = rfc2217.PortManager(serial.serial_for_url("loop://"), SimpleNamespace(write=connection.sendall))
            while chunk := connection.recv(1024):
                connection.sendall(b"".join(manager.filter(chunk)))

    with socket.create_server(("127.0.0.1", 0)) as server:
        Thread(target=serve, daemon=True).start()
        link, heard = (
            link_to(f"rfc2217://127.0.0.1:{server.getsockname()[1]}?timeout={PATIENCE_S}", 115200),
            bytearray(),
        )
        link.open()
        link.write(b"echo")
        wait_for(lambda: heard.extend(link.read()) or heard == b"echo")
        link.close()
    assert heard == b"echo"
