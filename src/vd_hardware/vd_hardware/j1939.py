"""The parts of a J1939 identifier. A message is known by its PGN, whoever sends it."""

SOURCE = 0xFF
BROADCAST = 0xF0  # from this PDU format on, a message has no destination
NOBODY, EVERYONE = 0xFE, 0xFF  # a DBC gives the first where it leaves an address open


def is_broadcast(identifier: int) -> bool:
    return identifier >> 16 & 0xFF >= BROADCAST


def pgn_of(identifier: int) -> int:
    return identifier >> 8 & (0x3FFFF if is_broadcast(identifier) else 0x3FF00)


def reaches(identifier: int, wanted: int) -> bool:
    """Whether a frame has the PGN of `wanted`, and is for its destination or for everyone."""
    destinations = {identifier >> 8 & 0xFF, wanted >> 8 & 0xFF}
    open_to_all = wanted >> 8 & 0xFF == NOBODY
    addressed = len(destinations) == 1 or identifier >> 8 & 0xFF == EVERYONE or open_to_all
    return pgn_of(identifier) == pgn_of(wanted) and addressed
