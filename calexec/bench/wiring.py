"""The fixed notes on leads, guard and earth that methods add to a hook-up."""

from calexec.phrase import Phrase

COAXIAL = Phrase("Use short coaxial leads, earthed at one point only.")
NO_DIVIDER = Phrase("The divider must be disconnected, because DC is applied.")
LOW_EMF = Phrase("Use low-EMF sense leads.")
TWISTED = Phrase("Twist the current leads for AC.")
GUARD = Phrase("Join the guard to the shunt's sense-low with a short lead.")
TWO_WIRE = Phrase("Connect resistances with two wires.")
CENTRED = Phrase("Centre the conductor in the transducer, with its return well away.")
CLAMPED = Phrase("Close the jaws round the bundle, and keep it in their middle.")

FOR_AC = (TWISTED,)  # a hook-up may serve DC and AC alike, but a certificate of DC points leaves these out
