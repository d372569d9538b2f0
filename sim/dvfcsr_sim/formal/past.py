"""Earlier values of a signal, for properties that span several clocks."""

from amaranth import Module, Signal, Value


def delayed(m: Module, value: Value, name: str, clocks: int = 1) -> Value:
    """The value, `clocks` clocks later."""
    for i in range(clocks):
        stage = Signal(len(value), name=f"{name}_{i}" if clocks > 1 else name)
        m.d.sync += stage.eq(value)
        value = stage
    return value
