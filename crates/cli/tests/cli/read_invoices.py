"""Prints, as JSON, what the factur-x package makes of some PDFs."""

import json
import logging
import sys
from pathlib import Path

import facturx
from lxml import etree
from saxonche import PySaxonProcessor

RULES = (
    Path(facturx.__file__).parent
    / "xsd_and_schematron/facturx-en16931/FACTUR-X_EN16931.xslt"
)


def read(path, processor, rules):
    name, xml = facturx.get_xml_from_pdf(Path(path).read_bytes(), check_xsd=False)
    facturx.xml_check_xsd(xml, flavor="factur-x", level="en16931")
    tree = etree.fromstring(xml)
    verdict = rules.transform_to_string(
        xdm_node=processor.parse_xml(xml_text=xml.decode())
    )
    verdict = etree.fromstring(verdict.encode())
    assert verdict.findall(".//{*}fired-rule"), "no rule was tried"
    faults = verdict.iter("{*}failed-assert", "{*}successful-report")
    errors = ["".join(fault.itertext()).strip() for fault in faults]
    elements = {}
    for element in tree.iter():
        if len(element) == 0:
            elements.setdefault(etree.QName(element).localname, []).append(element.text)
    return {
        "name": name,
        "level": facturx.get_level(tree),
        "errors": errors,
        "elements": elements,
    }


logging.disable(logging.INFO)
with PySaxonProcessor(license=False) as saxon:
    compiled = saxon.new_xslt30_processor().compile_stylesheet(
        stylesheet_file=str(RULES)
    )
    print(json.dumps([read(path, saxon, compiled) for path in sys.argv[1:]]))
