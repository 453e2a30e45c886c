"""What goes beyond plain volts, amps and ohms: which drivers are told of it, and what a person sets for them."""

from dataclasses import replace

from calexec.bench.signals import describe
from calexec.bench.workbench import Workbench
from calexec.budget.equation import Equation
from calexec.conditions import function_key
from calexec_drivers.errors import Unsupported
from calexec_drivers.instruments.manual import Manual, further_data
from calexec_drivers.roles import HasFunctions, Request, Signal, Versatile


class Functions:
    def __init__(self, session: Workbench) -> None:
        self._session = session
        self._set_by_hand: dict[str, str] = {}  # on instruments that take commands
        self._with_equation: set[str] = set()

    def as_taken_by(self, name: str, signal: Signal) -> Signal:
        """A driver that knows nothing of square waves would give a sine, and say nothing."""
        driver = self._session.driver(name)
        if isinstance(driver, Manual):
            return signal
        reads_a_probe = self._session.station.roles[name] == "meter" and signal.unit in ("V", "A", "Ω")
        taken = replace(signal, carrier=None) if reads_a_probe else signal
        if not isinstance(driver, Versatile):
            taken = replace(taken, function=None)
            if not taken.is_plain:
                raise Unsupported(
                    name, f"its driver knows only sines and DC, in V, A and Ω, and not {describe(signal)}"
                )
        return taken

    def before_set_up(self, name: str, function: str | None, is_a_meter: bool) -> None:
        """Have a setting that no command reaches made, such as the switch for the rear terminals; or undone.

        A meter's set-up may undo what was keyed in on its panel, so that waits for `after_set_up`.
        """
        driver = self._session.driver(name)
        if isinstance(driver, Manual):  # its own prompt names the function
            return
        if function and isinstance(driver, HasFunctions) and driver.selects(function):
            function = None
        is_a_switch = function and isinstance(driver, HasFunctions) and driver.checks(function)
        if function_key(function) != function_key(self._set_by_hand.get(name)):
            self.ask_for(name, function if is_a_switch or not is_a_meter else None)

    def after_set_up(self, name: str, function: str | None) -> None:
        driver = self._session.driver(name)
        is_seen_to = (
            isinstance(driver, HasFunctions) and function and (driver.selects(function) or driver.checks(function))
        )
        if function and not (isinstance(driver, Manual) or is_seen_to):
            self._set_by_hand.pop(name, None)
            self.ask_for(name, function)

    def ask_for(self, name: str, function: str | None) -> None:
        if function_key(function) == function_key(before := self._set_by_hand.get(name)):
            return
        self._session.all_off()
        text = f"Set {name} to {function}" if function else f"Set {name} back from {before}"
        self._session.prompter.instruct(Request("function", text, name, {"function": function}))
        self._set_by_hand.pop(name, None)
        if function:
            self._set_by_hand[name] = function

    def tell_twin(self, name: str, carrier: Signal | None, equation: Equation | None) -> None:
        """A simulated meter cannot know what a procedure's equation says of it."""
        data: dict[str, object] = {"equation": None}
        if carrier and equation:
            data = {"equation": equation.in_postfix, "unit": carrier.unit, "frequency": carrier.frequency}
            data |= further_data(carrier)
            self._with_equation.add(name)
        elif name in self._with_equation:
            self._with_equation.remove(name)
        else:
            return
        self._session.prompter.instruct(Request("display", "", name, data))
