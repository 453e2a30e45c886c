"""The fixed notes on leads, guard and earth that methods add to a hook-up."""

COAXIAL = "Use short coaxial leads, earthed at one point only."
NO_DIVIDER = "The divider must be disconnected, because DC is applied."
LOW_EMF = "Use low-EMF sense leads."
TWISTED = "Twist the current leads for AC."
GUARD = "Join the guard to the shunt's sense-low with a short lead."
TWO_WIRE = "Connect resistances with two wires."
CENTRED = "Centre the conductor in the transducer, with its return well away."
