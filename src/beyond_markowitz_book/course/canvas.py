"""A bank as QTI 1.2 for Canvas: a quiz a chapter, and a group for each problem."""

import hashlib
from decimal import Decimal
from itertools import groupby
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from beyond_markowitz_book.course.banks import Group, Question
from beyond_markowitz_book.notebooks.wheels import archive

_QTI = "http://www.imsglobal.org/xsd/ims_qtiasiv1p2"
_MANIFEST = "http://www.imsglobal.org/xsd/imsccv1p1/imscp_v1p1"
_CANVAS = "http://canvas.instructure.com/xsd/cccv1p0"
_META = "associatedcontent/imscc_xmlv1p1/learning-application-resource"


def _add(parent: Element, path: str, text: object = None, **attributes: str) -> Element:
    """New elements, each inside the last. The innermost has text and attributes."""
    for tag in path.split("/"):
        parent = SubElement(parent, tag)
    parent.text = None if text is None else str(text)
    parent.attrib |= attributes
    return parent


def _identifier(*parts: object) -> str:
    """It covers the text, since Canvas replaces an import that has the same one."""
    return "g" + hashlib.sha256(ascii(parts).encode()).hexdigest()[:32]


def _bytes(root: Element) -> bytes:
    indent(root)
    return tostring(root, "utf-8", xml_declaration=True)


def _add_item(section: Element, name: str, question: Question) -> None:
    item = _add(section, "item", ident=_identifier(name, question), title=name)
    kind = "multiple_choice" if question.tolerance is None else "numerical"
    metadata = _add(item, "itemmetadata/qtimetadata")
    for label, entry in ("question_type", f"{kind}_question"), ("points_possible", 1):
        field = _add(metadata, "qtimetadatafield")
        _add(field, "fieldlabel", label)
        _add(field, "fieldentry", entry)
    shown = _add(item, "presentation")
    _add(shown, "material/mattext", question.text, texttype="text/html")
    rules = _add(item, "resprocessing")
    limits = {"minvalue": "0", "maxvalue": "100", "vartype": "Decimal"}
    _add(rules, "outcomes/decvar", varname="SCORE", **limits)
    always = _add(rules, "respcondition", None, **{"continue": "Yes"})
    _add(always, "conditionvar/other")
    _add(always, "displayfeedback", feedbacktype="Response", linkrefid="general_fb")
    right = _add(rules, "respcondition", None, **{"continue": "No"})
    if question.tolerance is None:
        _add_choices(shown, _add(right, "conditionvar"), question)
    else:
        _add_number(shown, _add(right, "conditionvar"), question, question.tolerance)
    _add(right, "setvar", 100, action="Set", varname="SCORE")
    feedback = _add(item, "itemfeedback", ident="general_fb")
    _add(feedback, "flow_mat/material/mattext", question.solution, texttype="text/html")


def _add_choices(shown: Element, condition: Element, question: Question) -> None:
    response = _add(shown, "response_lid", ident="response1", rcardinality="Single")
    choices = _add(response, "render_choice")
    # In the order of the alphabet, so that the right one is not always the first.
    for number, (choice, advice) in enumerate(sorted(question.answers), 1):
        label = _add(choices, "response_label", ident=str(number))
        _add(label, "material/mattext", choice, texttype="text/html")
        if not advice:
            _add(condition, "varequal", number, respident="response1")


def _add_number(
    shown: Element, condition: Element, question: Question, margin: Decimal
) -> None:
    """Canvas gives full marks for every number that is listed, so no mistake is."""
    response = _add(shown, "response_str", ident="response1", rcardinality="Single")
    _add(
        _add(response, "render_fib", fibtype="Decimal"),
        "response_label",
        ident="answer1",
    )
    exact = Decimal(question.answers[0][0]).quantize(margin)
    either = _add(condition, "or")
    _add(either, "varequal", f"{exact:f}", respident="response1")
    both = _add(either, "and")
    _add(both, "vargte", f"{exact - margin:f}", respident="response1")
    _add(both, "varlte", f"{exact + margin:f}", respident="response1")


def _quiz(name: str, title: str, groups: list[Group]) -> tuple[bytes, bytes]:
    """The questions, and the settings that Canvas keeps beside them."""
    root = Element("questestinterop", xmlns=_QTI)
    top = _add(
        _add(root, "assessment", ident=name, title=title),
        "section",
        ident="root_section",
    )
    for group in groups:
        section = _add(top, "section", ident=_identifier(group), title=group.title)
        selection = _add(section, "selection_ordering/selection")
        _add(selection, "selection_number", 1)
        _add(selection, "selection_extension/points_per_item", 1)
        for variant, question in group.named().items():
            _add_item(section, variant, question)
    meta = Element("quiz", identifier=name, xmlns=_CANVAS)
    settings = {
        "title": title,
        "quiz_type": "assignment",
        "points_possible": len(groups),
    }
    settings |= {"shuffle_answers": "true", "allowed_attempts": 1, "available": "false"}
    for tag, value in settings.items():
        _add(meta, tag, value)
    return _bytes(root), _bytes(meta)


def canvas_zip(title: str, groups: list[Group]) -> bytes:
    """The package that Canvas imports as a QTI .zip file."""
    manifest = Element(
        "manifest", identifier=_identifier(title, groups), xmlns=_MANIFEST
    )
    metadata = _add(manifest, "metadata")
    _add(metadata, "schema", "IMS Content")
    _add(metadata, "schemaversion", "1.1.3")
    _add(manifest, "organizations")
    resources, files = _add(manifest, "resources"), {}
    for chapter, found in groupby(groups, lambda group: group.chapter):
        name = _identifier(title, its_groups := list(found))
        questions, meta = f"{name}/{name}.xml", f"{name}/assessment_meta.xml"
        files[questions], files[meta] = _quiz(name, f"{title}: {chapter}", its_groups)
        resource = _add(resources, "resource", identifier=name, type="imsqti_xmlv1p2")
        _add(resource, "file", href=questions)
        _add(resource, "dependency", identifierref=f"{name}_meta")
        resource = _add(
            resources, "resource", identifier=f"{name}_meta", type=_META, href=meta
        )
        _add(resource, "file", href=meta)
    return archive({"imsmanifest.xml": _bytes(manifest), **files})
