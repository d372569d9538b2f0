"""The command line, the synthesis flows and the reports. Its interface is the `dvfcsr` command."""

__all__: list[str] = []
