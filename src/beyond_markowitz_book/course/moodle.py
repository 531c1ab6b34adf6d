"""A bank as Moodle XML: a category for each problem."""

from xml.etree.ElementTree import Element, SubElement, indent, tostring

from beyond_markowitz_book.course.banks import Group, Question


def _text(parent: Element, tag: str, text: str, **attributes: str) -> Element:
    element = SubElement(parent, tag, attributes)
    SubElement(element, "text").text = text
    return element


def _add_question(quiz: Element, name: str, question: Question) -> None:
    is_number = question.tolerance is not None
    node = SubElement(
        quiz, "question", type="numerical" if is_number else "multichoice"
    )
    _text(node, "name", name)
    _text(node, "questiontext", question.text, format="html")
    _text(node, "generalfeedback", question.solution, format="html")
    settings = {"defaultgrade": "1"}
    if is_number:  # The answer takes no unit.
        settings |= {"unitgradingtype": "0", "showunits": "3"}
    else:
        settings |= {
            "single": "true",
            "shuffleanswers": "true",
            "answernumbering": "none",
        }
    for tag, value in settings.items():
        SubElement(node, tag).text = value
    # The first answer that matches counts, so the one that matches all comes last.
    answers = [*question.answers, *[("*", "That is not right.")] * is_number]
    for place, (answer, advice) in enumerate(answers):
        form = "moodle_auto_format" if is_number else "html"
        added = _text(
            node, "answer", answer, fraction="0" if place else "100", format=form
        )
        _text(added, "feedback", advice or "Correct.", format="html")
        if is_number:
            SubElement(added, "tolerance").text = f"{question.tolerance:f}"


def moodle_xml(title: str, groups: list[Group]) -> bytes:
    """The file that Moodle's question bank imports."""
    quiz = Element("quiz")
    for group in groups:
        names = title, group.chapter, f"{group.title} ({group.label})"
        # A doubled slash is a slash in a name, and Moodle strips what looks like a tag.
        path = (x.strip("/").replace("/", "//").replace("<", "‹") for x in names)
        category = SubElement(quiz, "question", type="category")
        _text(category, "category", "/".join(["$course$", "top", *path]))
        for variant, question in group.named().items():
            _add_question(quiz, variant, question)
    indent(quiz)
    return tostring(quiz, "utf-8", xml_declaration=True)
