"""Small helpers for the tree of a Markdown text."""

from markdown_it.tree import SyntaxTreeNode

_BREAKS = ("softbreak", "hardbreak")


def line_of(node: SyntaxTreeNode) -> int:
    """Where a node begins, counted from 1."""
    if node.map or not node.parent:
        return node.map[0] + 1 if node.map else 1
    earlier = node.siblings[: node.siblings.index(node)]
    return line_of(node.parent) + sum(each.type in _BREAKS for each in earlier)


def plain_text(node: SyntaxTreeNode) -> str:
    """The words, without their markup."""
    if node.type in _BREAKS:
        return " "
    if node.children or not node.token:
        return ("" if node.type == "inline" or not node.block else " ").join(
            map(plain_text, node.children)
        )
    return node.content
