format: 1
extends: afs_hold
description: The same pattern with the wheel held straight, where a ratio of angles has no meaning.
nodes:
  driver: {steering: 0}
