"""USB through pyvisa-py, whose session only writes and reads. The other requests are those of USBTMC and USB488."""

import time
from typing import Any

from calexec_drivers.transport.diagnosis import Diagnosed
from calexec_drivers.transport.link_settings import LinkSettings
from calexec_drivers.transport.session import BusSession

_FROM_THE_INTERFACE = 0xA1  # a class request with an answer
_INITIATE_CLEAR, _CHECK_CLEAR_STATUS, _READ_STATUS_BYTE, _GO_TO_LOCAL = 5, 6, 128, 161
_SUCCESS, _PENDING = 1, 2
_IS_488_2, _TAKES_LOCAL = 4, 2  # in the capabilities
_GET_CAPABILITIES, _OF_USB488 = 7, 14


class UsbSession(BusSession):
    """pyvisa-py asserts REN as it opens the device."""

    def __init__(self, visa: Any, inner: Any, settings: LinkSettings) -> None:
        super().__init__(visa, inner, settings)
        self._device, self._tag = inner.interface, 1
        capabilities = self._request(_GET_CAPABILITIES, 24, 1.0)[_OF_USB488]
        self._has_status_byte, self.has_local = bool(capabilities & _IS_488_2), bool(capabilities & _TAKES_LOCAL)

    def write(self, data: bytes, hold: float) -> None:
        """pyvisa-py gives a write no time-out of its own, and hides the cause of its failure."""
        self._device.usb_dev.default_timeout = round(1000 * hold)
        try:
            super().write(data, hold)
        except ValueError as error:
            raise error.__context__ or error from None

    def poll(self, hold: float) -> int | None:
        if not self._has_status_byte:
            return None
        self._tag = self._tag % 126 + 2  # 2 to 127
        outcome, _, status = self._request(_READ_STATUS_BYTE, 3, hold, self._tag)
        if (notifications := self._device.usb_intr_in) is None:
            return status if outcome == _SUCCESS else None
        if outcome != _SUCCESS:  # an earlier notification is in the way
            notifications.read(2, round(1000 * hold))
            return 0
        while (notification := notifications.read(2, round(1000 * hold)))[0] != 0x80 | self._tag:
            pass  # a service request
        return int(notification[1])

    def clear(self, hold: float) -> None:
        deadline = time.monotonic() + hold
        if self._request(_INITIATE_CLEAR, 1, hold)[0] != _SUCCESS:
            raise Diagnosed("it refused the device clear. Unplug its USB cable, and plug it in again")
        while (answer := self._request(_CHECK_CLEAR_STATUS, 2, hold))[0] == _PENDING:
            if time.monotonic() > deadline:
                raise TimeoutError
            if answer[1] & 1:  # it waits for its output to be read
                self._device.usb_recv_ep.read(self._device.usb_recv_ep.wMaxPacketSize, round(1000 * hold))
            time.sleep(0.02)
        self._device.usb_send_ep.clear_halt()

    def local(self, hold: float) -> None:
        self._request(_GO_TO_LOCAL, 1, hold)

    def _request(self, request: int, length: int, hold: float, value: int = 0) -> bytes:
        interface = self._device.usb_intf.bInterfaceNumber
        transfer = self._device.usb_dev.ctrl_transfer
        return bytes(transfer(_FROM_THE_INTERFACE, request, value, interface, length, round(1000 * hold)))
