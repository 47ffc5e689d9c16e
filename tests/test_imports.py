"""No import runs in a circle, not even one inside a function or for a type."""

import grimp
import networkx


def test_no_modules_import_each_other_in_a_circle():
    graph = grimp.build_graph("socialfield", cache_dir=None)
    imports = networkx.DiGraph(
        (module, imported)
        for module in graph.modules
        for imported in graph.find_modules_directly_imported_by(module)
    )
    assert len(imports) > 100
    assert [each for each in networkx.strongly_connected_components(imports) if len(each) > 1] == []
