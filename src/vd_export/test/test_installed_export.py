"""For `colcon test`: the installed package has its templates and its C files."""

from vd_export.binaries import chain_sources
from vd_export.chain import cut
from vd_export.export import Export
from vd_export.selection import select


def test_the_sources_of_a_chain_are_whole():
    chain = cut(*select(["afs"], ["vehicle=compact"]))
    sources = chain_sources(Export("steering", chain, steps={}))
    assert "int steering_step(steering_instance *self);" in sources["export.h"]
    assert all(sources.values())
