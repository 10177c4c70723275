"""Plumbing for processes. It holds no mathematics, and imports nothing from `verify.cli`.

workers               hands tasks to other processes.
guest, interrupts     handle Ctrl-C, for the API and for the command line. Both use `reminder`.
progress, heartbeat   note where a computation has got to, and show it through `messages`.
heap, blas            set up the C libraries' memory.
"""
