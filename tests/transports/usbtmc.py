"""USB488 instruments behind an imitation of libusb, for pyusb."""

import errno
import itertools
import struct
from types import SimpleNamespace
from unittest.mock import patch

from usb.backend import IBackend
from usb.core import USBError, USBTimeoutError

VENDOR, PRODUCT = 0x1234, 0x5678
BULK_OUT, BULK_IN, INTERRUPT_IN = 0x01, 0x82, 0x83
GET_DESCRIPTOR, ABORT_IN, CLEAR, CLEAR_STATUS, CAPABILITIES, STATUS_BYTE, REN, LOCAL = 6, 3, 5, 6, 7, 128, 160, 161
SUCCESS, PENDING, NO_TRANSFER = 1, 2, 0x81


class Descriptor(SimpleNamespace):
    def __getattr__(self, name):
        return [] if name == "extra_descriptors" else 0


class Usb(IBackend):
    """A device is known by its GPIB address, which is also its serial number."""

    notifies = True  # the status byte comes by the interrupt endpoint
    takes_local = True

    def __init__(self, bus):
        self.bus, self.claimed, self.aborted = bus, {}, 0
        self._handles, self._asked, self._notified, self._clearing, self._parts = itertools.count(), {}, {}, set(), {}
        self._in_place = patch("usb.backend.libusb1.get_backend", lambda **_: self)
        self._in_place.start()

    def close(self):
        self._in_place.stop()

    def entry(self, name):
        return {"resource": f"USB0::{VENDOR:#x}::{PRODUCT:#x}::{self.bus.addresses[name]}::INSTR"}

    def enumerate_devices(self):
        return [address for address in self.bus.addresses.values() if address not in self.bus.absent]

    def get_device_descriptor(self, device):
        return Descriptor(idVendor=VENDOR, idProduct=PRODUCT, iSerialNumber=1, bNumConfigurations=1, address=device)

    def get_configuration_descriptor(self, device, configuration):
        return Descriptor(bNumInterfaces=1, bConfigurationValue=1)

    def get_interface_descriptor(self, device, interface, alternative, configuration):
        if interface or alternative:
            raise IndexError
        return Descriptor(bInterfaceClass=0xFE, bInterfaceSubClass=3, bNumEndpoints=2 + self.notifies)

    def get_endpoint_descriptor(self, device, endpoint, *_):
        address, kind = ((BULK_OUT, 2), (BULK_IN, 2), (INTERRUPT_IN, 3))[endpoint]
        return Descriptor(bEndpointAddress=address, bmAttributes=kind, wMaxPacketSize=64)

    def open_device(self, device):
        return device, next(self._handles)

    def close_device(self, handle):
        self.release_interface(handle, 0)

    def get_configuration(self, handle):
        return 1

    def is_kernel_driver_active(self, handle, interface):
        return False

    def claim_interface(self, handle, interface):
        if self.claimed.setdefault(handle[0], handle) != handle:
            raise USBError("Resource busy", errno=errno.EBUSY)

    def release_interface(self, handle, interface):
        if self.claimed.get(handle[0]) == handle:
            del self.claimed[handle[0]]

    def clear_halt(self, handle, endpoint):
        self._clearing.discard(handle[0])

    def bulk_write(self, handle, endpoint, interface, data, timeout):
        device, data = handle[0], bytes(data)
        if device in self._clearing:
            raise USBError("Pipe error", errno=errno.EPIPE)
        kind, tag, _, size, ends = struct.unpack_from("<BBBxLB", data)
        if kind == 2:
            self._asked[device] = tag, size
            return len(data)
        self._parts[device] = self._parts.get(device, b"") + data[12 : 12 + size]
        if ends:
            self._on_bus(self.bus.write, device, self._parts.pop(device), timeout / 1000)
        return len(data)

    def bulk_read(self, handle, endpoint, interface, buffer, timeout):
        tag, size = self._asked.pop(handle[0])
        data, ends = self._on_bus(self.bus.read, handle[0], size, timeout / 1000)
        return _fill(buffer, struct.pack("<BBBxLBxxx", 2, tag, ~tag & 0xFF, len(data), ends) + data)

    def intr_read(self, handle, endpoint, interface, buffer, timeout):
        return _fill(buffer, self._notified[handle[0]].pop(0))

    def ctrl_transfer(self, handle, kind, request, value, index, buffer, timeout):
        device = handle[0]
        if (kind, request) == (0x80, GET_DESCRIPTOR):
            text = str(device).encode("utf-16-le") if value & 0xFF else b"\x09\x04"
            return _fill(buffer, bytes([len(text) + 2, 3]) + text)
        if request == ABORT_IN:
            self.aborted += 1
            return _fill(buffer, [NO_TRANSFER, 0])
        assert (kind, index) == (0xA1, 0)
        return _fill(buffer, self._of_the_class(device, request, value, timeout / 1000))

    def _of_the_class(self, device, request, value, seconds):
        if request == CAPABILITIES:
            return [SUCCESS, *[0] * 13, 4 | 2 * self.takes_local, *[0] * 9]
        if request == STATUS_BYTE:
            assert 2 <= value <= 127
            status = self._on_bus(self.bus.poll, device, seconds)
            self._notified[device] = [[0x81, 64], [0x80 | value, status]]  # a service request comes first
            return [SUCCESS, value, 0 if self.notifies else status]
        if request == CLEAR:
            self.bus.clear(device, seconds)
            self._clearing.add(device)
            self._statuses = [SUCCESS, PENDING]
        elif request == CLEAR_STATUS:
            return [self._statuses.pop(), 0]
        else:
            assert self.takes_local
            {REN: lambda _: self.bus.set_ren(True), LOCAL: self.bus.local}[request](device)
        return [SUCCESS]

    @staticmethod
    def _on_bus(call, *arguments):
        try:
            return call(*arguments)
        except TimeoutError:
            raise USBTimeoutError("Operation timed out", errno=errno.ETIMEDOUT) from None
        except ConnectionError:
            raise USBError("No such device (it may have been disconnected)", errno=errno.ENODEV) from None


def _fill(buffer, data):
    for place, byte in enumerate(data):
        buffer[place] = byte
    return len(data)
