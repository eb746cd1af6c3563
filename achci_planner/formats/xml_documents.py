"""XML as the same tree that YAML gives."""

from xml.parsers import expat

from ..errors import ErrorCode
from .documents import CHARACTERS_PER_NODE, DEEPEST, Node
from .source import Source


def read_xml(source: Source, most_nodes: int) -> Node:
    """Attributes and elements are keys. Elements that share a tag are a list."""
    parser, count = expat.ParserCreate(), 0
    inside: list[tuple[int, dict[str, list[Node]], list[str]]] = [(1, {}, [])]

    def start(_tag: str, attributes: dict[str, str]) -> None:
        nonlocal count
        line, count = parser.CurrentLineNumber, count + 1 + len(attributes)
        if count > most_nodes or len(inside) > DEEPEST:
            cause = "is far larger or deeper than the limits allow"
            raise source.refuse(cause, line, ErrorCode.LIMIT_EXCEEDED)
        inside.append((line, {k: [Node(source, line, v)] for k, v in attributes.items()}, []))

    def listed(nodes: list[Node]) -> Node:
        return Node(source, nodes[0].line, nodes, 1 + sum(each.size for each in nodes))

    def end(tag: str) -> None:
        line, children, texts = inside.pop()
        keys = {k: v[0] if len(v) == 1 else listed(v) for k, v in children.items()}
        node = Node(source, line, "".join(texts).strip() or None)
        if keys:
            size = 1 + sum(each.size for each in keys.values())
            node = Node(source, line, keys | ({"text": node} if node.value else {}), size)
        inside[-1][1].setdefault(tag, []).append(node)

    def doctype(*_: object) -> None:
        raise source.refuse("has a DOCTYPE, whose entities are not read; remove it")

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = lambda text: inside[-1][2].append(text)
    parser.StartDoctypeDeclHandler = doctype
    try:
        parser.Parse(source.text(CHARACTERS_PER_NODE * most_nodes), True)
    except expat.ExpatError as error:
        cause = f"is not valid XML: {expat.ErrorString(error.code)}"
        raise source.refuse(cause, error.lineno) from None
    ((root,),) = inside[0][1].values()
    return root
