"""A safety tester is read like a meter, but puts out a test voltage that only its operator can stop."""

from dataclasses import dataclass

from calexec.operator.prompter import Prompter
from calexec_drivers.roles import Request


@dataclass
class SafetyTester:
    name: str
    prompter: Prompter
    on: bool = False

    def standby(self) -> None:
        if self.on:
            self.prompter.instruct(Request("tell", f"Stop the test on {self.name}, so that its output is off"))
            self.on = False
