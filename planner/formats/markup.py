"""XML and JSON, parsed within the limits. XML entities are never expanded."""

import io
import json
import re
from typing import Any
from xml.etree.ElementTree import Element, ParseError

from planner.base import limits
from planner.formats.source import Contents, check_nesting


def parse_json(text: str, found: Contents) -> Any:
    check_nesting(text, found)
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise found.error(f"broken JSON: {error.msg}", f"line {error.lineno}") from None
    except ValueError as error:
        raise found.error(f"broken JSON: {error}") from None


def parse_xml(text: str, found: Contents) -> Element:
    """The root, with namespaces dropped from all tags."""
    from defusedxml import DefusedXmlException
    from defusedxml.ElementTree import iterparse

    # The text is decoded already; and some providers use the xsi prefix without declaring it.
    text = re.sub(r"""\sxsi:\w+=("[^"]*"|'[^']*')""", "", re.sub(r"<\?xml[^>]*\?>", "", text, count=1))
    depth = 0
    try:
        for event, element in iterparse(io.StringIO(text), events=("start", "end")):
            depth += 1 if event == "start" else -1
            if depth > limits.NESTING_LEVELS:
                raise found.error(f"is nested deeper than the limit of {limits.NESTING_LEVELS} levels")
            element.tag = element.tag.rpartition("}")[2]
    except ParseError as error:
        raise found.error(f"broken XML: {str(error).partition(':')[0]}", f"line {error.position[0]}") from None
    except DefusedXmlException:
        raise found.error("declares XML entities, which are not expanded") from None
    root: Element = element
    return root
