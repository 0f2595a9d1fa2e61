"""Where the modules and names of the first release are today. New code uses the right-hand side.

"old.module": "new.module"             the module, apart from the names that are listed for it
"old.module:a b": "new.module"         these names alone
"old.module:a": "new.module:b"         one name, which is now called otherwise
"""

ALIASES = {}
