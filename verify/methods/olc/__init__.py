"""The OLC limits, each of which depends on all those before it.

chain     follows the whole chain from its start.
windows   follows only the gaps just before a limit, in certified doubles, as a large n needs.
plan      says where each window starts.
steps     is one step of a window.
errors    narrows a window's brackets.
sharp     goes on in Arb, for more digits.
"""
