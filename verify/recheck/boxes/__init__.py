"""The checks on boxes, which carry the proof for every n: their domains, margins, tiling and identities."""
