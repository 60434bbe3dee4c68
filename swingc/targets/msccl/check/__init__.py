"""Checks any MSCCL program against the runtimes' rules. It shares no logic with lowering.

docs/verify.md lists what is proved and what is assumed.
"""
